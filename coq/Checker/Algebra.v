(** The rule [algebra]: terms that would add up to something positive are identically zero. *)

From Rkz.Checker Require Export Reduction Enclosure.

Inductive coefficient :=
| Rational (c : Q)
| Node (n : node)
| Plus (a b : coefficient)
| Times (a b : coefficient)
| Squared (a : coefficient).

(** A coefficient times the margins of the facts with these numbers. *)
Inductive term := Term (factors : list nat) (c : coefficient).

Fixpoint expand (c : coefficient) : polynomial :=
  match c with
  | Rational c => Constant c
  | Node n => of_node n
  | Plus a b => plus (expand a) (expand b)
  | Times a b => times (expand a) (expand b)
  | Squared a => let p := expand a in times p p
  end.

Definition margin_polynomial (f : fact Q) :=
  if at_least f then of_terms (- bound f) [(1%Q, subject f)]
  else of_terms (bound f) [(Qopp 1, subject f)].

Lemma margin_polynomial_ok v f : evaluate v (margin_polynomial f) = margin f (v (subject f)).
Proof.
  unfold margin_polynomial, margin. destruct at_least; rewrite of_terms_ok; cbn [combination];
    rewrite Q2R_opp, Q2R_int; ring.
Qed.

(** A polynomial that is positive at a solution, or else not negative. *)
Definition known (v : values) (p : bool * polynomial) := positive_if (fst p) (evaluate v (snd p)).

Fixpoint times_margins (fs : list (fact Q)) (factors : list nat) (start : bool * polynomial) :=
  match factors with
  | [] => Some start
  | i :: rest =>
      do f <- nth_error fs i;
      times_margins fs rest (fst start && strict f, times (margin_polynomial f) (snd start))
  end.

Lemma times_margins_ok v fs factors p : (forall f, In f fs -> holds v f) ->
  forall start, known v start -> times_margins fs factors start = Some p -> known v p.
Proof.
  intros hold. induction factors as [| i rest IH]; simpl; intros start sign; [now intros [= <-] |].
  destruct nth_error as [f|] eqn:listed; [| easy]. apply nth_error_In, hold in listed.
  apply IH. unfold known, holds in *. cbn [fst snd]. rewrite times_ok, margin_polynomial_ok.
  destruct (fst start), strict; simpl in *; nra.
Qed.

Section Algebra.
Context {arith : arithmetic}.

Fixpoint coefficient_range (r : ranges) (c : coefficient) : interval :=
  match c with
  | Rational c => of_Q c
  | Node n => range_of r n
  | Plus a b => add (coefficient_range r a) (coefficient_range r b)
  | Times a b => mul (coefficient_range r a) (coefficient_range r b)
  | Squared a => square (coefficient_range r a)
  end.

Lemma coefficient_range_ok v r c : in_ranges v r -> evaluate v (expand c) ∈ coefficient_range r c.
Proof.
  intros inside. induction c; cbn [expand coefficient_range];
    rewrite ?of_node_ok, ?plus_ok, ?times_ok; auto with enclosure.
  - apply of_Q_ok.
  - fold (Rsqr (evaluate v (expand c))). rewrite Rsqr_pow2. now apply square_ok.
Qed.

Fixpoint total (fs : list (fact Q)) (r : ranges) (terms : list term) : option (bool * polynomial) :=
  match terms with
  | [] => Some (false, Constant 0)
  | Term factors c :: rest =>
      let C := coefficient_range r c in
      do sum <- (if is_nonneg C then total fs r rest else None);
      do p <- times_margins fs factors (is_pos C, expand c);
      Some (fst p || fst sum, plus (snd p) (snd sum))
  end.

Lemma total_ok v fs r terms : (forall f, In f fs -> holds v f) -> in_ranges v r ->
  forall sum, total fs r terms = Some sum -> known v sum.
Proof.
  intros hold inside. induction terms as [| [factors c] rest IH]; simpl; intros sum.
  - intros [= <-]. unfold known. simpl. rewrite Q2R_int. lra.
  - pose proof (coefficient_range_ok v r c inside). destruct is_nonneg eqn:?; [| easy].
    destruct total as [others|]; [| easy]. specialize (IH _ eq_refl).
    destruct times_margins as [p|] eqn:product; [intros [= <-] | easy].
    apply (times_margins_ok v) in product; [| easy |]; unfold known in *; cbn [fst snd].
    + rewrite plus_ok. destruct (fst p), (fst others); simpl in *; lra.
    + destruct is_pos eqn:?; now signs.
Qed.

Definition algebra (p : problem Q) (r : ranges) (terms : list term) :=
  match total (facts p) r terms with
  | Some (true, sum) => is_zero (reduce (nodes p) sum)
  | _ => false
  end.

Theorem algebra_sound p r terms x v :
  in_ranges v r -> algebra p r terms = true -> ~ strong_solution p x v.
Proof.
  intros inside closes [computed defined hold]. unfold algebra in closes.
  destruct total as [[[] sum]|] eqn:found; try easy.
  apply (total_ok v) in found; try easy. apply (reduce_ok v x) in closes; try easy.
  unfold known in found. simpl in found. lra.
Qed.

End Algebra.
