(** The ranges of derivatives, and where a function is convex or concave. *)

From Coq Require Import Lia.
From Rkz.Checker Require Export Calculus.

Section Ranges.
Context {arith : arithmetic}.

(** Any two points of [A] at which the function is defined are [joined]. *)
Definition unbroken (f : unary) (A : interval) :=
  match f with Abs => false | Reciprocal => is_nonzero A | _ => true end.

Lemma unbroken_ok f A a b : unbroken f A = true -> a ∈ A -> b ∈ A ->
  unary_domain f a -> unary_domain f b -> joined f a b.
Proof.
  intros test ? ? ? ?. split; [now intros -> |]. do 2 (split; [easy |]).
  intros c order. unfold strictly_between in order.
  assert (c ∈ A) by (apply (between a _ b); auto; lra).
  destruct f as [| | | | [] | | |]; simpl in *; signs; try easy; lra.
Qed.

Definition smooth_on (f : unary) (A : interval) :=
  match f with
  | Root | Fraction _ _ => is_pos A
  | Asin | Acos => is_pos (sub one (absolute A))
  | Abs => false
  | _ => defined_on f A
  end.

Lemma smooth_on_ok f a A : smooth_on f A = true -> a ∈ A -> smooth f a.
Proof.
  intros test inside. assert (1 - Rabs a ∈ sub one (absolute A)) by auto with enclosure.
  destruct f; try exact (defined_on_ok _ _ _ test inside); simpl in *; signs; try easy;
    split_Rabs; lra.
Qed.

Definition arcsine_slope (A : interval) := recip (root (sub one (square A))).

Lemma arcsine_slope_ok a A : -1 < a < 1 -> a ∈ A -> / sqrt (1 - a ^ 2) ∈ arcsine_slope A.
Proof.
  intros. assert (0 < 1 - a ^ 2) by nra.
  apply recip_ok, root_ok; auto using Rgt_not_eq, sqrt_lt_R0, Rlt_le with enclosure.
  now apply Rgt_not_eq, sqrt_lt_R0.
Qed.

Definition lowered_power (r : Q) (A : interval) :=
  elementary_range Exp (mul (sub (of_Q r) one) (log_range A)).

Lemma lowered_power_ok r a A : 0 < a -> a ∈ A -> exp ((Q2R r - 1) * ln a) ∈ lowered_power r A.
Proof. intros. apply (elementary_ok Exp); simpl; auto with enclosure. Qed.

(** The slopes over [A], where the function's values lie in [V]. *)
Definition derivative_range (f : unary) (A V : interval) :=
  match f with
  | Power 1 => one
  | Power n => mul (of_Q (inject_Z (Zpos n))) (power A (Pos.pred n))
  | Reciprocal => neg (square V)
  | Root => recip (add V V)
  | Abs => zero
  | Elementary Exp => V
  | Elementary Log => recip A
  | Elementary Sin => elementary_range Cos A
  | Elementary Cos => neg (sine_range A)
  | Elementary Atan => recip (add one (square A))
  | Asin => arcsine_slope A
  | Acos => neg (arcsine_slope A)
  | Fraction p q => mul (of_Q (Zpos p # q)) (lowered_power (Zpos p # q) A)
  end.

Lemma derivative_range_ok f a A V :
  smooth f a -> a ∈ A -> unary_value f a ∈ V -> derivative f a ∈ derivative_range f A V.
Proof.
  intros regular inside value. pose proof (sqrt_lt_R0 a).
  destruct f as [n | | | | [] | | |]; cbn [derivative derivative_range]; simpl in regular, value;
    auto using arcsine_slope_ok, lowered_power_ok with enclosure;
    try (apply recip_ok; [nra | auto with enclosure]).
  - destruct (Pos.eq_dec n 1) as [-> | above_one]; [simpl; rewrite Rmult_1_r; apply one_ok |].
    rewrite <- Pos2Nat.inj_pred, INR_IZR_INZ, positive_nat_Z by lia.
    destruct n; [| | easy]; auto using of_Z_ok with enclosure.
  - now apply (elementary_ok Cos).
  - now apply neg_ok, sine_range_ok.
Qed.

(** Only for the functions that a step replaces by Taylor's formula. *)
Definition second_derivative_range (f : unary) (A : interval) :=
  match f with
  | Elementary Exp => elementary_range Exp A
  | Elementary Log => neg (square (recip A))
  | Fraction p q =>
      let r := Zpos p # q in
      mul (mul (of_Q r) (mul (lowered_power r A) (recip A))) (sub (of_Q r) one)
  | Elementary Sin => neg (sine_range A)
  | Elementary Cos => neg (elementary_range Cos A)
  | Elementary Atan => mul (mul two (square (recip (add one (square A))))) (neg A)
  | Asin => mul (power (arcsine_slope A) 3) A
  | Acos => mul (power (arcsine_slope A) 3) (neg A)
  | _ => whole
  end.

Lemma second_derivative_range_ok f a A :
  smooth f a -> a ∈ A -> second_derivative f a ∈ second_derivative_range f A.
Proof.
  intros regular inside. assert (1 + a ^ 2 <> 0) by nra.
  destruct f as [| | | | [] | | |]; cbn [second_derivative second_derivative_range];
    simpl in regular; auto 8 using lowered_power_ok, Rgt_not_eq with enclosure.
  - now apply (elementary_ok Exp).
  - now apply neg_ok, sine_range_ok.
  - now apply neg_ok, (elementary_ok Cos).
  - now apply mul_ok; [apply (power_ok _ _ 3), arcsine_slope_ok |].
  - now apply mul_ok, neg_ok; [apply (power_ok _ _ 3), arcsine_slope_ok |].
Qed.

(** [Some true] if the function is convex on [A], and [Some false] if it is concave. *)
Definition curvature (f : unary) (A : interval) : option bool :=
  match f with
  | Power (xO _) | Abs | Elementary Exp => Some true
  | Root | Elementary Log => Some false
  | Power _ | Reciprocal => sign_of A
  | Fraction p q => sign_of (sub (of_Q (Zpos p # q)) one)
  | _ => sign_of (second_derivative_range f A)
  end.

Lemma curvature_ok f A convex a :
  curvature f A = Some convex -> a ∈ A -> smooth f a -> signed convex (second_derivative f a).
Proof.
  intros found inside regular.
  assert (scale : forall k b, 0 <= k -> signed convex b -> signed convex (k * b)).
  { destruct convex; simpl; intros; nra. }
  destruct f as [n | | | | [] | | | p q];
    try exact (sign_of_ok _ _ _ found (second_derivative_range_ok _ _ _ regular inside));
    cbn [second_derivative]; [| | | easy | ..].
  - assert (even : forall k, 0 <= a ^ (2 * k)) by (intros; rewrite pow_mult; apply pow_le; nra).
    destruct n as [n | n |]; [| | simpl; destruct convex; simpl; lra];
      (apply scale; [apply Rmult_le_pos; apply pos_INR |]).
    + replace (pred _) with (2 * pred (Pos.to_nat n) + 1)%nat by lia.
      rewrite pow_add, pow_1. eauto using sign_of_ok.
    + injection found as <-. replace (pred _) with (2 * pred (Pos.to_nat n))%nat by lia. apply even.
  - apply scale; [nra |]. replace (/ a) with ((/ a) ^ 2 * a) by now field.
    apply scale; [nra | eauto using sign_of_ok].
  - injection found as <-. apply sqrt_lt_R0, Rinv_0_lt_compat in regular.
    generalize (pow2_ge_0 (/ (sqrt a + sqrt a))). unfold signed. nra.
  - injection found as <-. apply Rlt_le, exp_pos.
  - injection found as <-. unfold signed. nra.
  - apply scale; [| apply (sign_of_ok _ _ _ found); auto with enclosure].
    auto 6 using Rlt_le, Rmult_lt_0_compat, exponent_positive, exp_pos, Rinv_0_lt_compat.
Qed.

(** A convex function lies above its tangents, and a concave one below. *)
Lemma tangent_side f A convex x a :
  curvature f A = Some convex -> x ∈ A -> a ∈ A -> joined f x a -> smooth f x ->
  signed convex (unary_value f a - unary_value f x - derivative f x * (a - x)).
Proof.
  intros bends ? ? path regular.
  destruct (second_mean_value _ _ _ path regular) as (c & at_c & ? & ->).
  assert (inside : c ∈ A) by now apply (between x _ a).
  generalize (curvature_ok _ _ _ _ bends inside at_c) (pow2_ge_0 (a - x)).
  destruct convex; unfold signed; nra.
Qed.

End Ranges.
