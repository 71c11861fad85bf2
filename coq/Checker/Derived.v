(** Functions that the arithmetic lacks, in terms of those that it has. *)

From Rkz.Checker Require Export Arithmetic.

(** The arcsine by the half angle. Unlike Coq's [asin] it has no special case at the ends. *)
Definition arcsine (a : R) := 2 * atan (a / (1 + sqrt (1 - a ^ 2))).

Lemma arcsine_is_asin a : -1 <= a <= 1 -> arcsine a = asin a.
Proof.
  intros domain. pose proof (asin_bound a). pose proof PI_RGT_0. unfold arcsine.
  rewrite <- Rsqr_pow2, <- cos_asin by easy. rewrite <- (sin_asin a) at 1 by easy.
  replace (asin a) with (2 * (asin a / 2)) by field. set (half := asin a / 2).
  assert (0 < cos half) by (apply cos_gt_0; unfold half; lra).
  rewrite sin_2a, cos_2a_cos. f_equal. rewrite <- (atan_tan half) at 5 by (unfold half; lra).
  f_equal. unfold tan. field. split; nra.
Qed.

(** Coq's [Rpower] is 1 at a base of 0. *)
Definition real_power (a b : R) := if Rlt_dec 0 a then Rpower a b else 0.

Lemma real_power_continuous r a : 0 < r -> 0 <= a -> continuity_pt (fun a => real_power a r) a.
Proof.
  intros rising [positive | <-].
  - apply (continuity_pt_locally_ext (fun a => Rpower a r) _ a); [easy | |].
    + intros y. unfold R_dist, real_power. destruct Rlt_dec; [easy | split_Rabs; lra].
    + apply derivable_continuous_pt. eexists. now apply derivable_pt_lim_power.
  - intros eps ?. exists (Rpower eps (/ r)). split; [apply exp_pos |].
    simpl. unfold R_dist, real_power. intros y [_ close].
    destruct (Rlt_dec 0 0), (Rlt_dec 0 y); try (split_Rabs; lra).
    assert (small : Rpower y r < Rpower (Rpower eps (/ r)) r)
      by (apply Rlt_Rpower_l; split_Rabs; lra).
    rewrite Rpower_mult, Rinv_l, Rpower_1 in small by lra.
    assert (0 < Rpower y r) by apply exp_pos. split_Rabs; lra.
Qed.

Section Ranges.
Context {arith : arithmetic}.

Definition two := of_Q 2.
Definition half_pi := mul pi_range (of_Q (1 # 2)).

Lemma two_ok : 2 ∈ two.
Proof. apply (of_Z_ok 2). Qed.

Lemma half_pi_ok : PI / 2 ∈ half_pi.
Proof.
  replace (PI / 2) with (PI * Q2R (1 # 2)) by (unfold Q2R; simpl; lra).
  apply mul_ok; auto with enclosure.
Qed.

Definition log_range (A : interval) :=
  if is_pos A then elementary_range Log A
  else match upper_end A with Some H => downward (elementary_range Log H) | None => whole end.

Lemma log_range_ok a A : 0 < a -> a ∈ A -> ln a ∈ log_range A.
Proof.
  intros ? inside. unfold log_range. destruct is_pos; [now apply (elementary_ok Log) |].
  destruct upper_end eqn:bounded; [| apply whole_ok].
  apply upper_end_ok in bounded as (h & ? & greatest). apply greatest in inside.
  apply (downward_ok (ln h)); [apply (elementary_ok Log); simpl; [lra | easy] |].
  destruct inside as [| ->]; auto using Rlt_le, ln_increasing, Rle_refl.
Qed.

(** Coq Interval's sine goes through pi beyond a right angle, and then misses its sign at 0. *)
Definition sine_range (A : interval) :=
  let V := elementary_range Sin A in
  match is_nonneg (sub (of_Q 3) (absolute A)), sign_of A with
  | true, Some up => meet V (if up then upward zero else downward zero)
  | _, _ => V
  end.

Lemma sine_range_ok a A : a ∈ A -> sin a ∈ sine_range A.
Proof.
  intros inside. pose proof (elementary_ok Sin _ _ I inside). unfold sine_range.
  destruct is_nonneg eqn:near; [| easy]. destruct sign_of as [up|] eqn:sign; [| easy].
  pose proof (is_nonneg_ok _ _ near (sub_ok _ _ _ _ (of_Z_ok 3) (absolute_ok _ _ inside))).
  pose proof (sign_of_ok _ _ _ sign inside). pose proof PI2_3_2. apply meet_ok; [easy |].
  generalize (sin_ge_0 a) (sin_ge_0 (- a)). rewrite sin_neg. intros.
  destruct up; [apply (upward_ok 0) | apply (downward_ok 0)]; try apply zero_ok;
    unfold signed in *; split_Rabs; lra.
Qed.

(** The formula is sharp where the operand keeps its sign. *)
Definition arcsine_range (A : interval) :=
  let formula A :=
    mul two (elementary_range Atan (mul A (recip (add one (root (sub one (square A))))))) in
  let A := meet A (hull (neg one) one) in
  match sign_of A with
  | Some _ => formula A
  | None => hull (formula (meet A (downward zero))) (formula (meet A (upward zero)))
  end.

Lemma arcsine_range_ok a A : -1 <= a <= 1 -> a ∈ A -> arcsine a ∈ arcsine_range A.
Proof.
  intros domain ?. assert (0 <= 1 - a ^ 2) by nra.
  assert (1 + sqrt (1 - a ^ 2) <> 0) by (generalize (sqrt_pos (1 - a ^ 2)); lra).
  assert (a ∈ hull (neg one) one) by (apply (connected _ (-1) _ 1); auto with enclosure).
  assert (formula : forall A, a ∈ A -> arcsine a ∈
    mul two (elementary_range Atan (mul A (recip (add one (root (sub one (square A)))))))).
  { intros. apply mul_ok; [apply two_ok |].
    apply (elementary_ok Atan); simpl elementary_domain; unfold Rdiv; auto 8 with enclosure. }
  unfold arcsine_range. destruct sign_of; [auto with enclosure |].
  destruct (Rle_dec a 0); [apply hull_left | apply hull_right]; apply formula, meet_ok;
    auto with enclosure; [apply (downward_ok 0) | apply (upward_ok 0)]; auto using zero_ok; lra.
Qed.

Definition real_power_range (A : interval) (r : Q) :=
  let V := elementary_range Exp (mul (of_Q r) (log_range A)) in
  if is_pos A then V else if is_nonpos A then zero else hull V zero.

Lemma real_power_range_ok a A r : a ∈ A -> real_power a (Q2R r) ∈ real_power_range A r.
Proof.
  intros inside. unfold real_power, real_power_range.
  assert (0 < a -> Rpower a (Q2R r) ∈ elementary_range Exp (mul (of_Q r) (log_range A))).
  { intros. apply (elementary_ok Exp); simpl; auto using log_range_ok with enclosure. }
  destruct is_pos eqn:?; [| destruct is_nonpos eqn:?]; signs; destruct Rlt_dec;
    auto with enclosure; lra.
Qed.

End Ranges.

#[export] Hint Resolve two_ok half_pi_ok log_range_ok arcsine_range_ok real_power_range_ok
  : enclosure.
