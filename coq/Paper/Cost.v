(** From a bound for each client to a bound on the cost. *)

From Coq Require Import Lra Psatz.
From Rkz.Paper Require Export Space.

Lemma cost_nonneg n z groups X : 0 <= cost n z groups X.
Proof.
  induction groups as [|g rest IH]; [apply Rle_refl|].
  eapply Rle_trans; [apply IH|apply Rmax_r].
Qed.

Lemma group_cost_le n z groups X g : In g groups -> group_cost n z X g <= cost n z groups X.
Proof.
  induction groups as [|h rest IH]; [easy|]. intros [->|Member].
  - apply Rmax_l.
  - eapply Rle_trans; [now apply IH|apply Rmax_r].
Qed.

Lemma cost_le n z groups X limit :
  0 <= limit -> Forall (fun g => group_cost n z X g <= limit) groups -> cost n z groups X <= limit.
Proof. induction 2; [trivial|now apply Rmax_lub]. Qed.

Theorem cost_from_clients n z groups A C X O B :
  weights_nonnegative groups -> 0 <= A -> 0 <= C ->
  (forall p, distance_to n p X ^ z <= A * distance_to n p O ^ z + C * distance_to n p B ^ z) ->
  cost n z groups X <= A * cost n z groups O + C * cost n z groups B.
Proof.
  intros Weights HA HC Client. apply cost_le.
  { generalize (cost_nonneg n z groups O) (cost_nonneg n z groups B). nra. }
  apply Forall_forall. intros g Member.
  apply Rle_trans with (A * group_cost n z O g + C * group_cost n z B g).
  - generalize (fun w p => Weights g w p Member). clear Member.
    induction g as [|[w p] rest IH]; intros Own; simpl; [lra|].
    pose proof (Rmult_le_compat_l w _ _ (Own w p (in_eq _ _)) (Client p)).
    specialize (IH (fun w p Later => Own w p (in_cons _ _ _ Later))). lra.
  - apply Rplus_le_compat; apply Rmult_le_compat_l; auto using group_cost_le.
Qed.

Lemma power_convex z l x y :
  0 <= l <= 1 -> 0 <= x -> 0 <= y -> (l * x + (1 - l) * y) ^ z <= l * x ^ z + (1 - l) * y ^ z.
Proof.
  intros Hl Hx Hy. induction z as [|z IH]; simpl; [lra|].
  assert (Ordered : 0 <= (x - y) * (x ^ z - y ^ z)).
  { destruct (Rle_dec x y); [pose proof (pow_incr x y z)|pose proof (pow_incr y x z)]; nra. }
  apply (Rmult_le_compat_l (l * x + (1 - l) * y)) in IH; [|clear - Hl Hx Hy; nra].
  apply (Rmult_le_compat_l (l * (1 - l))) in Ordered; [|clear - Hl; nra].
  lra.
Qed.

(** Hoelder's inequality for two terms. Minkowski's is the case l = a / (a + c * kappa^(1/z)). *)
Lemma power_of_sum z l a c x y :
  0 < l < 1 -> 0 <= a -> 0 <= c -> 0 <= x -> 0 <= y ->
  (a * x + c * y) ^ z <= l * (a / l) ^ z * x ^ z + (1 - l) * (c / (1 - l)) ^ z * y ^ z.
Proof.
  intros Hl Ha Hc Hx Hy.
  replace (a * x + c * y) with (l * (a / l * x) + (1 - l) * (c / (1 - l) * y)) by (field; lra).
  rewrite !(Rmult_assoc _ (_ ^ z)), <- !Rpow_mult_distr.
  apply power_convex; [lra| |]; apply Rmult_le_pos; trivial; apply Rle_mult_inv_pos; lra.
Qed.
