(** Finds each expression of a claim on the tape, and shows on the way that it is defined. *)

From Rkz.Checker Require Export Simplify.

Definition comparison (r : relation) (a b : form) : test :=
  match r with
  | Le => exceeds false b a
  | Lt => exceeds true b a
  | Ge => exceeds false a b
  | Gt => exceeds true a b
  | Eq => equals a b
  | Ne => negation (equals a b)
  end.

Section Search.
Variables (shapes : table) (impossible : list atom -> bool) (names : list form).

Fixpoint find_value (known : list atom) (e : expression) : option form :=
  let pair a b (join : form -> form -> option form) :=
    do a <- find_value known a; do b <- find_value known b; join a b in
  let invert := guarded shapes impossible known Reciprocal in
  match e with
  | Name number => nth_error names number
  | Integer z => Some (scalar (z # 1))
  | Decimal q => Some (scalar (Qred q))
  | Pi => pi_form shapes
  | Neg a => do a <- find_value known a; Some (opposite a)
  | Inv a => do a <- find_value known a; invert a
  | Add a b => pair a b (fun a b => Some (add_multiple a 1 b))
  | Sub a b => pair a b (fun a b => Some (difference a b))
  | Mul a b => pair a b (multiply shapes)
  | Div a b => pair a b (fun a b => do b <- invert b; multiply shapes a b)
  | Pow a n => do a <- find_value known a; raise shapes a n
  | RealPow a b => pair a b (real_power_form shapes impossible known)
  | Call f a => do a <- find_value known a; call shapes impossible known f a
  | Least a b =>
      pair a b (fun a b =>
          do m <- apply_binary shapes Max (opposite a) (opposite b); Some (opposite m))
  | Greatest a b => pair a b (apply_binary shapes Max)
  | Length coordinates => find_length known coordinates
  | Ite c yes no =>
      do t <- find_test known c;
      select shapes t (find_value (learn shapes t known) yes)
        (find_value (learn shapes (negation t) known) no)
  end
with find_length (known : list atom) (coordinates : vector) : option form :=
  match coordinates with
  | Two a b => do a <- find_value known a; do b <- find_value known b; apply_binary shapes Norm a b
  | More a b =>
      do a <- find_length known a; do b <- find_value known b; apply_binary shapes Norm a b
  end
with find_test (known : list atom) (c : condition) : option test :=
  match c with
  | Always => Some (Atom (false, scalar 0))
  | Never => Some (Atom (true, scalar 0))
  | Compare a r b => do a <- find_value known a; do b <- find_value known b; Some (comparison r a b)
  | Not c => do t <- find_test known c; Some (negation t)
  | And c d => do s <- find_test known c; do t <- find_test known d; Some (Both s t)
  | Or c d => do s <- find_test known c; do t <- find_test known d; Some (Either s t)
  end.

End Search.

Lemma squares_nonneg names coordinates : 0 <= squares names coordinates.
Proof. induction coordinates; cbn [squares]; nra. Qed.

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).
Variables (impossible : list atom -> bool) (forms : list form) (names : list R).
Hypothesis impossible_ok : forall known, impossible known = true -> ~ all_true known.
Hypothesis names_ok : Forall2 stands_for forms names.

Lemma comparison_ok r a b x y :
  stands_for a x -> stands_for b y -> decides (comparison r a b) (related r x y).
Proof.
  intros. destruct r; cbn [comparison related]; auto using negation_ok, equals_ok;
    (eapply decides_as; [apply exceeds_ok; eassumption | simpl; lra]).
Qed.

Lemma name_ok number : denotes (nth_error forms number) (nth number names 0).
Proof.
  revert number. induction names_ok; intros [| number]; simpl; auto using denotes_some; easy.
Qed.

(** Follows the one way in which [find_test] can have succeeded. *)
Ltac take_found :=
  match goal with found : find_test _ _ _ _ _ = Some _ |- _ =>
    revert found; cbn [find_test truth];
    repeat match goal with |- (do _ <- ?part; _) = _ -> _ => destruct part eqn:?; [| easy] end;
    intros [= <-]
  end.

Theorem find_ok :
  (forall e known, all_true known ->
     denotes (find_value shapes impossible forms known e) (value names e)) /\
  (forall coordinates known, all_true known ->
     denotes (find_length shapes impossible forms known coordinates)
       (sqrt (squares names coordinates))) /\
  (forall c known, all_true known -> forall t,
     find_test shapes impossible forms known c = Some t -> decides t (truth names c)).
Proof.
  apply syntax_induction; intros; cbn [find_value find_length value squares];
    repeat (eapply denotes_bind; [now auto | intros ? ?]).
  - apply name_ok.
  - apply denotes_some, integer_ok.
  - rewrite <- Q2R_reduced. apply denotes_some, scalar_ok.
  - apply pi_form_ok.
  - now apply denotes_some, opposite_ok.
  - now eapply guarded_ok; eauto.
  - eapply denotes_some, represents_as; [now apply add_multiple_ok; eauto | rewrite Q2R_int; ring].
  - now apply denotes_some, difference_ok.
  - now apply multiply_ok.
  - eapply denotes_bind; [now eapply guarded_ok; eauto | intros; now apply multiply_ok].
  - now apply raise_ok.
  - now apply real_power_form_ok.
  - now apply call_ok.
  - eapply denotes_bind; [apply apply_binary_ok; apply opposite_ok; eassumption |].
    intros m greatest%opposite_ok. apply denotes_some, (represents_as _ _ _ _ _ greatest).
    simpl. now rewrite Ropp_Rmax, !Ropp_involutive.
  - now apply (apply_binary_ok Max).
  - auto.
  - fold (find_test shapes impossible forms).
    destruct (find_test shapes impossible forms known test) as [t|] eqn:found; [| easy].
    assert (decided : decides t (truth names test)) by eauto.
    apply (select_ok _ _ _ _ _ decided); unfold ite;
      destruct ClassicalDedekindReals.sig_not_dec; try easy; eauto using learn_ok, negation_ok.
  - now apply (apply_binary_ok Norm).
  - rewrite <- (pow2_sqrt (squares names first)) by apply squares_nonneg.
    now apply (apply_binary_ok Norm).
  - take_found. exists 0. split; [apply integer_ok | simpl; intuition lra].
  - take_found. exists 0. split; [apply integer_ok | simpl; intuition lra].
  - take_found. apply comparison_ok; unfold denotes in *; eauto.
  - take_found. apply negation_ok. eauto.
  - take_found. apply both_decide; eauto.
  - take_found. apply either_decides; eauto.
Qed.

End Soundness.
