(** The derivatives that the rule [derive] builds, as forms. Their guards fail wherever the
    operation
    has none. *)

From Rkz.Checker Require Export Calculus Simplify.

Definition slope_of (f : unary) (a : R) :=
  match f with Abs => a * / Rabs a | _ => derivative f a end.

Lemma abs_derivative a : a <> 0 -> derivable_pt_lim Rabs a (a * / Rabs a).
Proof.
  intros [sign | sign]%Rdichotomy.
  - replace (a * _) with (-1) by (rewrite Rabs_left by easy; field; lra). now apply Rabs_derive_2.
  - replace (a * _) with 1 by (rewrite Rabs_pos_eq by lra; field; lra). now apply Rabs_derive_1.
Qed.

Lemma unary_continuous f a : unary_domain f a -> continuity_pt (unary_value f) a.
Proof. destruct f; try now apply continuous_on_domain. intros _. apply Rcontinuity_abs. Qed.

Section Search.
Variables (shapes : table) (impossible : list atom -> bool) (known : list atom).
Notation guarded := (guarded shapes impossible known).

Definition divided (k : Q) (a b : form) :=
  do inverse <- guarded Reciprocal b; option_map (multiple k) (multiply shapes a inverse).

(** The slope of [f] at [a], where its value is [V]. *)
Definition outer_slope (f : unary) (a V : form) : option form :=
  let one := scalar 1 in
  let over_cosine sign :=
    do square <- raise shapes a 2; do root <- guarded Root (difference one square);
      divided sign one root in
  match f with
  | Power n => option_map (multiple (Zpos n # 1)) (raise shapes a (pred (Pos.to_nat n)))
  | Reciprocal => option_map (multiple (-1)) (raise shapes V 2)
  | Root => divided (1 # 2) one V
  | Abs => divided 1 a V
  | Elementary Exp => Some V
  | Elementary Log => divided 1 one a
  | Elementary Sin => apply_unary shapes (Elementary Cos) a
  | Elementary Cos => option_map (multiple (-1)) (apply_unary shapes (Elementary Sin) a)
  | Elementary Atan => do square <- raise shapes a 2; divided 1 one (add_multiple one 1 square)
  | Asin => over_cosine 1%Q
  | Acos => over_cosine (-1)%Q
  | Fraction p q => divided (Zpos p # q) V a
  end.

End Search.

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).
Variables (impossible : list atom -> bool) (known : list atom).
Hypothesis impossible_ok : forall known, impossible known = true -> ~ all_true known.
Hypothesis known_true : all_true known.

Lemma guarded_defined f a r found :
  stands_for a r -> guarded shapes impossible known f a = Some found ->
  unary_domain f r /\ stands_for found (unary_value f r).
Proof.
  intros value. unfold guarded. destruct in_domain eqn:passed; [| easy].
  apply (in_domain_ok _ _ impossible_ok known_true _ _ _ value) in passed. split; [easy |].
  now apply (apply_unary_ok f a).
Qed.

Lemma divided_ok k a b r s found : stands_for a r -> stands_for b s ->
  divided shapes impossible known k a b = Some found ->
  s <> 0 /\ stands_for found (Q2R k * (r * / s)).
Proof.
  intros first second. unfold divided. destruct guarded eqn:inverse; [| easy].
  apply (guarded_defined _ _ _ _ second) in inverse as [? inverse]. split; [easy |].
  now apply (denotes_multiple k _ _ (multiply_ok _ _ _ _ first inverse)).
Qed.

Lemma outer_slope_ok f a V r found :
  stands_for a r -> unary_domain f r -> stands_for V (unary_value f r) ->
  outer_slope shapes impossible known f a V = Some found ->
  derivable_pt_lim (unary_value f) r (slope_of f r) /\ stands_for found (slope_of f r).
Proof.
  intros operand domain value. pose proof (integer_ok the_tape the_values 1) as unit.
  assert (finish : forall s, smooth f r -> stands_for found s -> s = derivative f r ->
    derivable_pt_lim (unary_value f) r (slope_of f r) /\ stands_for found (slope_of f r)).
  { intros s regular ? ->. destruct f; try easy; split; try easy; now apply derivative_ok. }
  assert (over_cosine : forall sign, (do square <- raise shapes a 2;
      do root <- guarded shapes impossible known Root (difference (scalar 1) square);
      divided shapes impossible known sign (scalar 1) root) = Some found ->
    -1 < r < 1 /\ stands_for found (Q2R sign * (1 * / sqrt (1 - r ^ 2)))).
  { intros sign. destruct raise eqn:square; [apply (raise_ok _ _ _ operand) in square | easy].
    destruct guarded eqn:root; [| easy].
    apply (guarded_defined _ _ _ _ (difference_ok _ _ _ _ unit square)) in root as [[| edge] root].
    all: intros [nonzero ?]%(divided_ok _ _ _ _ _ _ unit root); cbn [unary_value] in *.
    - split; [nra | easy].
    - now rewrite <- edge, sqrt_0 in nonzero. }
  destruct f as [n | | | | [] | | | p q]; cbn [outer_slope]; intros result.
  - apply (finish _ I (denotes_multiple _ _ _ (raise_ok _ _ _ operand) _ result)).
    cbn [derivative]. now rewrite Q2R_int, INR_IZR_INZ, positive_nat_Z.
  - apply (finish _ domain (denotes_multiple _ _ _ (raise_ok _ _ _ value) _ result)).
    rewrite Q2R_int. simpl. ring.
  - apply (divided_ok _ _ _ _ _ _ unit value) in result as [nonzero slope]. simpl in nonzero.
    apply (fun regular => finish _ regular slope); [| unfold Q2R; simpl; field; lra].
    destruct domain as [| <-]; [easy | now rewrite sqrt_0 in nonzero].
  - apply (divided_ok _ _ _ _ _ _ operand value) in result as [nonzero slope].
    rewrite Q2R_int, Rmult_1_l in slope. split; [apply abs_derivative | easy]. simpl in nonzero.
    split_Rabs; lra.
  - injection result as <-. now apply (finish _ I value).
  - apply (divided_ok _ _ _ _ _ _ unit operand) in result as [_ slope].
    apply (finish _ domain slope). rewrite Q2R_int. simpl. ring.
  - now apply (finish _ I (apply_unary_ok (Elementary Cos) _ _ operand I _ result)).
  - apply (finish _ I
      (denotes_multiple _ _ _ (apply_unary_ok (Elementary Sin) _ _ operand I) _ result)).
    rewrite Q2R_int. simpl. ring.
  - destruct raise eqn:square; [apply (raise_ok _ _ _ operand) in square | easy].
    apply (divided_ok _ _ _ _ _ _ unit (add_multiple_ok _ _ _ 1 _ _ _ unit square)) in result
      as [_ slope].
    apply (finish _ I slope). now rewrite Q2R_int, !Rmult_1_l.
  - apply over_cosine in result as [regular slope]. apply (finish _ regular slope). rewrite Q2R_int.
    cbn [derivative]. ring.
  - apply over_cosine in result as [regular slope]. apply (finish _ regular slope). rewrite Q2R_int.
    cbn [derivative]. ring.
  - apply (divided_ok _ _ _ _ _ _ value operand) in result as [nonzero slope].
    assert (regular : 0 < r) by (simpl in domain; lra). apply (finish _ regular slope).
    cbn [unary_value derivative]. unfold real_power. destruct Rlt_dec; [| easy].
    change (exp _) with (Rpower r (Q2R (Zpos p # q) + - (1))).
    now rewrite Rpower_plus, Rpower_Ropp, Rpower_1.
Qed.

End Soundness.
