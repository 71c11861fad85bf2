(** Taylor's theorem of any order, for the functions that the rule [taylor] expands. *)

#[local] Set Warnings "-ambiguous-paths".
From Coquelicot Require Import Coquelicot.
From Rkz.Checker Require Export Curvature.

Inductive analytic :=
  Transcendental (f : elementary) | InverseSine | InverseCosine | Raised (r : Q).

Definition as_unary (f : analytic) : unary :=
  match f with
  | Transcendental f => Elementary f
  | InverseSine => Asin
  | InverseCosine => Acos
  | Raised _ => Root
  end.

Definition analytic_at (f : analytic) := smooth (as_unary f).

(** Each function solves [(w0 + w1 a + w2 a^2) f'' = (p0 + p1 a) f' + p2 f]. *)
Record equation := Equation { w0 : Q; w1 : Q; w2 : Q; p0 : Q; p1 : Q; p2 : Q }.

Definition equation_of (f : analytic) : equation :=
  match f with
  | Transcendental Exp => Equation 1 0 0 1 0 0
  | Transcendental Log => Equation 0 1 0 (-1) 0 0
  | Transcendental (Sin | Cos) => Equation 1 0 0 0 0 (-1)
  | Transcendental Atan => Equation 1 0 1 0 (-2) 0
  | InverseSine | InverseCosine => Equation 1 0 (-1) 0 1 0
  | Raised r => Equation 0 1 0 (r - 1) 0 0
  end.

Definition weight (e : equation) (a : R) := Q2R (w0 e) + Q2R (w1 e) * a + Q2R (w2 e) * a ^ 2.

(** By Leibniz's rule, the derivatives solve the same equation with other [p0], [p1] and [p2]. *)
Definition differentiated (e : equation) :=
  Equation (w0 e) (w1 e) (w2 e) (Qred (p0 e - w1 e)) (Qred (p1 e - 2 * w2 e)) (Qred (p2 e + p1 e)).

Definition next (e : equation) (f f' : R -> R) (a : R) :=
  ((Q2R (p0 e) + Q2R (p1 e) * a) * f' a + Q2R (p2 e) * f a) * / weight e a.

Fixpoint nth_derivative (e : equation) (f f' : R -> R) (k : nat) : R -> R :=
  match k with O => f | S k => nth_derivative (differentiated e) f' (next e f f') k end.

Lemma nth_derivative_ok a k : forall e f f', weight e a <> 0 ->
  is_derive f a (f' a) -> is_derive f' a (next e f f' a) ->
  is_derive (nth_derivative e f f' k) a (nth_derivative e f f' (S k) a).
Proof.
  induction k as [| k IH]; [easy |]. intros e f f' regular first second. apply IH; try easy.
  unfold next, weight in *. cbn [differentiated w0 w1 w2 p0 p1 p2].
  rewrite !Q2R_reduced, Q2R_plus, !Q2R_minus, Q2R_mult, Q2R_int.
  auto_derive; [repeat split; try (eexists; eassumption); lra |].
  change (fun x => f x) with f. change (fun x => f' x) with f'.
  rewrite (is_derive_unique _ _ _ first), (is_derive_unique _ _ _ second). field. lra.
Qed.

Definition analytic_value (f : analytic) (a : R) :=
  match f with Raised r => Rpower a (Q2R r) | _ => unary_value (as_unary f) a end.

Definition analytic_slope (f : analytic) (a : R) :=
  match f with Raised r => Q2R r * Rpower a (Q2R (r - 1)) | _ => derivative (as_unary f) a end.

Definition derivatives (f : analytic) :=
  nth_derivative (equation_of f) (analytic_value f) (analytic_slope f).

Lemma weight_nonzero f a : analytic_at f a -> weight (equation_of f) a <> 0.
Proof. destruct f as [[] | | |]; unfold analytic_at, weight; simpl; rewrite !Q2R_int; nra. Qed.

Lemma derivatives_ok f k a :
  analytic_at f a -> derivable_pt_lim (derivatives f k) a (derivatives f (S k) a).
Proof.
  intros regular. pose proof (weight_nonzero _ _ regular) as nonzero.
  apply is_derive_Reals, nth_derivative_ok; [easy | |].
  - apply is_derive_Reals. destruct f; try exact (derivative_ok _ _ regular).
    simpl. rewrite Q2R_minus, Q2R_int. now apply derivable_pt_lim_power.
  - pose proof (second_derivative_ok _ _ regular) as second. apply is_derive_Reals in second.
    unfold next, weight, analytic_at in *.
    destruct f as [[] | | | r];
      cbn [equation_of w0 w1 w2 p0 p1 p2 analytic_value analytic_slope as_unary] in *;
      rewrite ?Q2R_int in *; simpl in regular.
    8: { unfold analytic_slope, Rpower. auto_derive; [easy | field; lra]. }
    all: evar_last;
      [exact second | cbn [second_derivative derivative unary_value elementary_value]].
    6, 7: replace (1 + 0 * a + -1 * a ^ 2) with (sqrt (1 - a ^ 2) ^ 2) in *
      by (rewrite pow2_sqrt; nra).
    all: field; nra.
Qed.

(** * The polynomial and its remainder *)

(** [c j + h / (j + 1) * (c (j + 1) + ...)], with [n] steps, and [last] in place of the last [c]. *)
Fixpoint taylor_sum (c : nat -> R) (h last : R) (j n : nat) : R :=
  match n with
  | O => last / INR (Factorial.fact j)
  | S n => c j / INR (Factorial.fact j) + h * taylor_sum c h last (S j) n
  end.

Fixpoint partial_sum (c : nat -> R) (h : R) (n : nat) : R :=
  match n with O => 0 | S n => partial_sum c h n + c n * h ^ n / INR (Factorial.fact n) end.

Lemma taylor_sum_ok c h last n : forall j,
  partial_sum c h j + h ^ j * taylor_sum c h last j n =
  partial_sum c h (j + n) + last * h ^ (j + n) / INR (Factorial.fact (j + n)).
Proof.
  induction n as [| n IH]; intros j; [rewrite Nat.add_0_r; simpl; lra |].
  rewrite <- Nat.add_succ_comm, <- IH. simpl. lra.
Qed.

Lemma falling_power a n s : derivable_pt_lim (fun s => (a - s) ^ S n) s (- INR (S n) * (a - s) ^ n).
Proof.
  replace (_ * _) with (INR (S n) * (a - s) ^ n * (0 - 1)) by ring.
  apply (derivable_pt_lim_comp (fun s => a - s) (fun s => s ^ S n)); [| apply derivable_pt_lim_pow].
  apply (derivable_pt_lim_minus (fun _ => a));
    [apply derivable_pt_lim_const | apply derivable_pt_lim_id].
Qed.

(** As its centre moves, all the terms of the polynomial cancel but one. *)
Lemma moving_centre (D : nat -> R -> R) a s n : (forall k, derivable_pt_lim (D k) s (D (S k) s)) ->
  derivable_pt_lim (fun s => partial_sum (fun k => D k s) (a - s) (S n)) s
    (D (S n) s * (a - s) ^ n / INR (Factorial.fact n)).
Proof.
  intros step. induction n as [| n IH].
  - apply is_derive_Reals, (is_derive_ext (D O)); [intros; simpl; lra |].
    evar_last; [apply is_derive_Reals, step | simpl; lra].
  - pose proof (derivable_pt_lim_mult _ _ _ _ _ (step (S n)) (falling_power a n s)) as last.
    apply (derivable_pt_lim_scal_right _ _ _ (/ INR (Factorial.fact (S n)))) in last. evar_last.
    + exact (derivable_pt_lim_plus _ _ _ _ _ IH last).
    + cbv beta. rewrite fact_simpl, mult_INR. field.
      split; [apply INR_fact_neq_0 | now apply not_0_INR].
Qed.

Theorem taylor f x a n : (forall c, x <= c <= a \/ a <= c <= x -> analytic_at f c) ->
  exists c, (x <= c <= a \/ a <= c <= x) /\
    analytic_value f a = taylor_sum (fun k =>
        derivatives f k x) (a - x) (derivatives f (S n) c) 0 (S n).
Proof.
  intros regular. pose (sum s := partial_sum (fun k => derivatives f k s) (a - s) (S n)).
  assert (at_end : sum a = analytic_value f a).
  { unfold sum. rewrite Rminus_eq_0. clear.
    induction n as [| m IH]; [unfold derivatives; simpl; lra |].
    cbn [partial_sum] in *. rewrite IH. simpl. lra. }
  enough (exists c, (x <= c <= a \/ a <= c <= x) /\
    sum a = sum x + derivatives f (S n) c * (a - x) ^ S n / INR (Factorial.fact (S n)))
      as (c & ? & rest).
  { exists c. split; [easy |]. rewrite <- at_end, rest. unfold sum.
    rewrite <- (taylor_sum_ok _ _ _ (S n) 0). cbn [partial_sum pow]. ring. }
  destruct (Req_dec x a) as [-> | different];
    [exists a; split; [| rewrite Rminus_eq_0; simpl]; lra |].
  pose proof (fun s inside =>
      moving_centre _ a s n (fun k => derivatives_ok f k s (regular s inside))) as moves.
  destruct (cauchy_mean_value sum (fun s => (a - s) ^ S n)
    (fun s => derivatives f (S n) s * (a - s) ^ n / INR (Factorial.fact n))
    (fun s => - INR (S n) * (a - s) ^ n) x a different) as (c & inside & mean);
    unfold strictly_between in *.
  1, 2: apply derivable_continuous_pt; eexists; apply moves; lra.
  - intros. apply moves. lra.
  - apply falling_power.
  - exists c. split; [lra |]. rewrite Rminus_eq_0, (pow_i (S n)) in mean by apply Nat.lt_0_succ.
    assert ((a - c) ^ n <> 0) by (apply pow_nonzero; lra).
    pose proof (not_0_INR _ (Nat.neq_succ_0 n)). pose proof (INR_fact_neq_0 n).
    replace (sum a) with
      (sum x + (sum a - sum x) * (- INR (S n) * (a - c) ^ n) / (- INR (S n) * (a - c) ^ n))
      by now field.
    rewrite <- mean, fact_simpl, mult_INR. now field.
Qed.

Lemma power_below_exp y n : 0 <= y -> y ^ n / INR (Factorial.fact n) <= exp y.
Proof.
  intros sign. eapply Rle_trans; [| exact (exp_ge_taylor y n sign)]. destruct n; [apply Rle_refl |].
  rewrite tech5, <- (Rplus_0_l (_ / _)) at 1. apply Rplus_le_compat_r, cond_pos_sum.
  intros. apply Rdiv_le_0_compat; [now apply pow_le | apply INR_fact_lt_0].
Qed.

Section Ranges.
Context {arith : arithmetic}.

(** Exact where the exponent is whole, or a half and the base a square. *)
Definition raised_range (r : Q) (A : interval) :=
  let by_sign B :=
    match Qnum r with Z0 => one | Zpos p => power B p | Zneg p => recip (power B p) end in
  match Qden r with
  | 1 => by_sign A
  | 2 => by_sign (root A)
  | _ => elementary_range Exp (mul (of_Q r) (log_range A))
  end%positive.

Lemma raised_range_ok r a A : 0 < a -> a ∈ A -> Rpower a (Q2R r) ∈ raised_range r A.
Proof.
  intros positive inside.
  assert (by_sign : forall b B, 0 < b -> b ∈ B -> Rpower b (IZR (Qnum r)) ∈
    match Qnum r with Z0 => one | Zpos p => power B p | Zneg p => recip (power B p) end).
  { intros b B ? ?. rewrite <- powerRZ_Rpower by easy.
    destruct (Qnum r); simpl; auto using pow_nonzero, Rgt_not_eq with enclosure. }
  assert (Rpower a (Q2R r) ∈ elementary_range Exp (mul (of_Q r) (log_range A))).
  { apply (elementary_ok Exp); simpl; auto with enclosure. }
  unfold raised_range. destruct r as [n [| [] |]]; try easy; cbn [Qden].
  - unfold Q2R. cbn [Qden]. rewrite Rmult_comm, <- Rpower_mult, Rpower_sqrt by easy.
    apply by_sign; auto using sqrt_lt_R0, Rlt_le with enclosure.
  - rewrite Q2R_int. now apply by_sign.
Qed.

(** The first [count] derivatives from the one that [F] holds on. [W] holds the weight's inverse. *)
Fixpoint further (e : equation) (A W F F' : interval) (count : nat) : list interval :=
  F :: match count with
  | O => []
  | S count =>
      let F'' := mul
        (add (mul (add (of_Q (p0 e)) (mul (of_Q (p1 e)) A)) F') (mul (of_Q (p2 e)) F)) W in
      further (differentiated e) A W F' F'' count
  end.

(** The function and its first [count] derivatives, over [A]. *)
Definition derivative_ranges (f : analytic) (A : interval) (count : nat) :=
  let e := equation_of f in
  let W := recip (add (add (of_Q (w0 e)) (mul (of_Q (w1 e)) A)) (mul (of_Q (w2 e)) (square A))) in
  match f with
  | Raised r => further e A W (raised_range r A) (mul (of_Q r) (raised_range (r - 1) A)) count
  | _ =>
      let V := unary_range (as_unary f) A in
      further e A W V (derivative_range (as_unary f) A V) count
  end.

Lemma further_ok a A W count :
  a ∈ A -> forall e f f' F F' k, / weight e a ∈ W -> f a ∈ F -> f' a ∈ F' ->
  nth_derivative e f f' k a ∈ nth k (further e A W F F' count) whole.
Proof.
  intros inside. induction count as [| count IH]; intros e f f' F F' [| k] ? ? ?; try easy.
  - destruct k; apply whole_ok.
  - cbn [nth_derivative further nth]. apply IH; try easy. unfold next. auto 8 with enclosure.
Qed.

Lemma derivative_ranges_ok f a A count k :
  analytic_at f a -> a ∈ A -> derivatives f k a ∈ nth k (derivative_ranges f A count) whole.
Proof.
  intros regular inside. pose proof (weight_nonzero _ _ regular).
  pose proof (unary_range_ok _ _ _ (smooth_domain _ _ regular) inside) as value.
  pose proof (derivative_range_ok _ _ _ _ regular inside value).
  destruct f; apply further_ok; try easy;
    try (apply recip_ok; [easy | unfold weight; auto 6 with enclosure]).
  all: simpl; auto using raised_range_ok with enclosure.
Qed.

End Ranges.
