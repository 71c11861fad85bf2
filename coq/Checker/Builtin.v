(** The built-in functions and real powers, in terms of the operations of the tape. *)

From Rkz.Checker Require Export Condition Statement.

Section Search.
Variables (shapes : table) (impossible : list atom -> bool) (known : list atom).
Notation proves := (proves shapes impossible known).

Definition in_domain (f : unary) (a : form) :=
  match f with
  | Root | Fraction _ _ => proves (exceeds false a (scalar 0))
  | Reciprocal => proves (negation (equals a (scalar 0)))
  | Elementary Log => proves (exceeds true a (scalar 0))
  | Asin | Acos => proves (Both (exceeds false a (scalar (-1))) (exceeds false (scalar 1) a))
  | _ => true
  end.

Definition guarded (f : unary) (a : form) := if in_domain f a then apply_unary shapes f a else None.

Definition call (f : builtin) (a : form) :=
  let hyperbolic sign :=
    do rising <- apply_unary shapes (Elementary Exp) a;
    do falling <- apply_unary shapes Reciprocal rising;
    Some (multiple (1 # 2) (add_multiple rising sign falling)) in
  match f with
  | Sqrt => guarded Root a
  | Magnitude => guarded Abs a
  | Of f => guarded (Elementary f) a
  | Arcsin => guarded Asin a
  | Arccos => guarded Acos a
  | Sinh => hyperbolic (-1)%Q
  | Cosh => hyperbolic 1%Q
  | Tanh =>
      do rising <- apply_unary shapes (Elementary Exp) (multiple 2 a);
      do share <- apply_unary shapes Reciprocal (add_multiple rising 1 (scalar 1));
      Some (add_multiple (scalar 1) (-2) share)
  end.

Definition rational_power (a : form) (b : Q) :=
  match b with
  | Zpos p # 2 => do root <- guarded Root a; raise shapes root (Pos.to_nat p)
  | Zneg p # 2 =>
      do root <- guarded Root a; do inverse <- guarded Reciprocal root;
        raise shapes inverse (Pos.to_nat p)
  | Zpos p # q => guarded (Fraction p q) a
  | Zneg p # q => do power <- guarded (Fraction p q) a; guarded Reciprocal power
  | _ => None
  end.

Definition general_power (a b : form) :=
  let power :=
    do logarithm <- apply_unary shapes (Elementary Log) a;
    do exponent <- multiply shapes b logarithm;
    apply_unary shapes (Elementary Exp) exponent in
  match as_constant a with
  | Some (Zpos _ # _) => power
  | _ => select shapes (exceeds true a (scalar 0)) power (Some (scalar 0))
  end.

Definition power_of_e (a b : form) :=
  do e <- apply_unary shapes (Elementary Exp) (scalar 1);
  if same a e then apply_unary shapes (Elementary Exp) b else None.

(** An exponent with long terms is no [rational_power] on the tape, which is then not found. *)
Definition real_power_form (a b : form) :=
  let short c := (Z.abs (Qnum c) <=? 10000)%Z in
  or_else (do c <- as_constant b; if short c then rational_power a (Qred c) else None)
    (or_else (power_of_e a b) (general_power a b)).

End Search.

Lemma real_power_half a p : 0 <= a -> real_power a (Q2R (Zpos p # 2)) = sqrt a ^ Pos.to_nat p.
Proof.
  unfold real_power. intros [positive | <-]; destruct Rlt_dec; try lra.
  - rewrite <- Rpower_pow, <- Rpower_sqrt, Rpower_mult by auto using sqrt_lt_R0.
    rewrite INR_IZR_INZ, positive_nat_Z. f_equal. unfold Q2R. simpl. lra.
  - now rewrite sqrt_0, pow_i by apply Pos2Nat.is_pos.
Qed.

Lemma real_power_negative a p q :
  real_power a (Q2R (Zneg p # q)) = / real_power a (Q2R (Zpos p # q)).
Proof.
  unfold real_power. destruct Rlt_dec; [| now rewrite Rinv_0].
  now rewrite <- Rpower_Ropp, <- Q2R_opp.
Qed.

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).
Variables (impossible : list atom -> bool) (known : list atom).
Hypothesis impossible_ok : forall known, impossible known = true -> ~ all_true known.
Hypothesis known_true : all_true known.

Lemma in_domain_ok f a r :
  stands_for a r -> in_domain shapes impossible known f a = true -> unary_domain f r.
Proof.
  intros value. pose proof (integer_ok the_tape the_values) as integer.
  destruct f as [| | | | [] | | |]; try easy; apply (proves_ok _ impossible_ok _ _ _ known_true).
  - now apply negation_ok, equals_ok, integer.
  - now apply (exceeds_ok false), integer.
  - now apply (exceeds_ok true), integer.
  - apply both_decide; apply (exceeds_ok false); try easy; apply integer.
  - apply both_decide; apply (exceeds_ok false); try easy; apply integer.
  - now apply (exceeds_ok false), integer.
Qed.

Lemma guarded_ok f a r s : stands_for a r -> (unary_domain f r -> unary_value f r = s) ->
  denotes (guarded shapes impossible known f a) s.
Proof.
  intros value result. unfold guarded. destruct in_domain eqn:passed; [| easy].
  apply (in_domain_ok _ _ _ value) in passed. rewrite <- result by easy. now apply apply_unary_ok.
Qed.

Lemma call_ok f a r :
  stands_for a r -> denotes (call shapes impossible known f a) (builtin_value f r).
Proof.
  intros value. pose proof (exp_pos r).
  destruct f; cbn [call builtin_value]; try (apply (guarded_ok _ _ _ _ value); intros domain);
    try easy.
  - now apply arcsine_is_asin.
  - simpl. now rewrite arcsine_is_asin, acos_asin.
  - apply (denotes_bind _ _ (exp r));
      [now apply (apply_unary_ok (Elementary Exp)) | intros rising ?].
    apply (denotes_bind _ _ (/ exp r));
      [apply (apply_unary_ok Reciprocal); simpl; auto with real |].
    intros falling ?.
    eapply denotes_some, represents_as; [now apply multiple_ok, add_multiple_ok; eauto |].
    unfold sinh, Q2R. rewrite exp_Ropp. simpl. lra.
  - apply (denotes_bind _ _ (exp r));
      [now apply (apply_unary_ok (Elementary Exp)) | intros rising ?].
    apply (denotes_bind _ _ (/ exp r));
      [apply (apply_unary_ok Reciprocal); simpl; auto with real |].
    intros falling ?.
    eapply denotes_some, represents_as; [now apply multiple_ok, add_multiple_ok; eauto |].
    unfold cosh, Q2R. rewrite exp_Ropp. simpl. lra.
  - apply (denotes_bind _ _ (exp r * exp r)).
    { apply (denotes_as _ _ _
        (apply_unary_ok (Elementary Exp) _ _ (multiple_ok _ _ 2 _ _ value) I)).
      simpl. rewrite <- exp_plus, Q2R_int. f_equal. ring. }
    intros rising ?. apply (denotes_bind _ _ (/ (exp r * exp r + Q2R 1 * 1))).
    { apply (apply_unary_ok Reciprocal); [now apply add_multiple_ok, integer_ok |].
      simpl. rewrite Q2R_int. nra. }
    intros share ?.
    eapply denotes_some, represents_as; [apply add_multiple_ok; eauto using integer_ok |].
    unfold tanh, sinh, cosh. rewrite !Q2R_int, exp_Ropp. field. split; nra.
Qed.

Lemma rational_power_ok a r b :
  stands_for a r -> denotes (rational_power shapes impossible known a b) (real_power r (Q2R b)).
Proof.
  intros value.
  assert (by_root : forall next s, (0 <= r -> forall root, stands_for root (sqrt r) ->
    denotes (next root) s) ->
    denotes (do root <- guarded shapes impossible known Root a; next root) s).
  { intros next s rest. unfold guarded. destruct in_domain eqn:passed; [| easy].
    apply (in_domain_ok _ _ _ value) in passed.
    apply (denotes_bind _ _ (sqrt r)); [now apply (apply_unary_ok Root) | auto]. }
  destruct b as [[| p | p] q]; [easy | |]; destruct q as [| [] |]; cbn [rational_power];
    rewrite ?real_power_negative.
  all: try now apply (guarded_ok _ _ _ _ value).
  all: try (apply by_root; intros ? root ?; rewrite real_power_half by easy).
  all: try (eapply denotes_bind; [now apply (guarded_ok _ _ _ _ value) |];
    intros power inner; now apply (guarded_ok _ _ _ _ inner)).
  - now apply raise_ok.
  - rewrite <- pow_inv.
    apply (denotes_bind _ _ (/ sqrt r)); [now apply (guarded_ok _ _ (sqrt r)) |].
    intros. now apply raise_ok.
Qed.

Lemma general_power_ok a b r s :
  stands_for a r -> stands_for b s -> denotes (general_power shapes a b) (real_power r s).
Proof.
  intros base exponent. unfold general_power. set (power := do _ <- apply_unary _ _ a; _).
  assert (positive : 0 < r -> denotes power (real_power r s)).
  { intros. unfold real_power. destruct Rlt_dec; [| easy].
    apply (denotes_bind _ _ (ln r)); [now apply (apply_unary_ok (Elementary Log)) | intros].
    apply (denotes_bind _ _ (s * ln r)); [now apply multiply_ok | intros].
    now apply (apply_unary_ok (Elementary Exp)). }
  assert (denotes (select shapes (exceeds true a (scalar 0)) power (Some (scalar 0)))
    (real_power r s)).
  { apply (select_ok _ _ _ _ _ (exceeds_ok true _ _ _ _ base (integer_ok _ _ 0)) positive).
    unfold real_power. destruct Rlt_dec; [easy |]. intros _. apply denotes_some, integer_ok. }
  destruct as_constant as [[[] d]|] eqn:fixed; try easy.
  apply positive. rewrite (as_constant_ok _ _ _ _ _ base fixed).
  now apply Rdiv_lt_0_compat; apply IZR_lt.
Qed.

Lemma real_power_form_ok a b r s : stands_for a r -> stands_for b s ->
  denotes (real_power_form shapes impossible known a b) (real_power r s).
Proof.
  intros base exponent. repeat apply denotes_or_else; [| | now apply general_power_ok].
  - destruct as_constant as [c|] eqn:fixed; [| easy]. destruct Z.leb; [| easy].
    rewrite (as_constant_ok _ _ _ _ _ exponent fixed), <- Q2R_reduced. now apply rational_power_ok.
  - apply (denotes_bind _ _ (exp 1));
      [now apply (apply_unary_ok (Elementary Exp)); [apply integer_ok |] |].
    intros e is_e. destruct same eqn:equal; [| easy].
    rewrite (same_value _ _ _ _ _ _ equal base is_e).
    unfold real_power, Rpower. destruct Rlt_dec as [| no]; [| now destruct no; apply exp_pos].
    rewrite ln_exp, Rmult_1_r. now apply (apply_unary_ok (Elementary Exp)).
Qed.

End Soundness.
