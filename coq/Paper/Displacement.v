(** The displacement ratio in R^n, from the four claims of [rkz certify gamma] or [lemma]. *)

From Coq Require Import Lra Psatz.
From Rkz.Paper Require Export Closure HalfPlane.

Section Displacement.
  (** A client is far if r >= [beta_centre] * |b - o| and r >= [beta_client] * |p - b'|. For gamma
      the second constant is 0, and for the lemma the first. *)
  Variables alpha beta_centre beta_client bound : R.

  (** The claims, with their divisors cleared. *)
  Record displacement_claims : Prop := {
    case1 : forall r, 0 <= r <= 2 -> beta_centre <= r -> beta_client * Rmax 0 (1 - r) <= r ->
      r + alpha <= bound * (2 * r + Rmax 0 (1 - r));
    case2 : forall px py cx cy,
      -2 <= px <= 2 -> 0 <= py <= 2 -> -4 <= cx <= 4 -> 0 <= cy <= 4 ->
      beta_centre <= norm px py -> beta_client * norm (px - cx) (py - cy) <= norm px py ->
      1 <= cx ^ 2 + cy ^ 2 -> alpha ^ 2 <= (cx - 1) ^ 2 + cy ^ 2 ->
      norm (px + 1) py <= bound * (2 * norm px py + norm (px - cx) (py - cy));
    tail_client : forall s, 0 <= s <= 1 / 2 -> (1 + s) / 2 <= bound;
    tail_facility : forall r, 0 <= r <= 2 -> r + 1 <= bound * (2 * r + (4 - r))
  }.

  Hypothesis Claims : displacement_claims.
  Hypothesis Alpha : 0 <= alpha <= 1.
  Hypothesis Beta : 0 <= beta_client.

  Let bound_large : 3 / 4 <= bound.
  Proof. pose proof (tail_client Claims (1 / 2)). lra. Qed.

  Lemma case1_bound r served :
    0 <= r <= 2 -> 0 <= served -> 1 <= r + served ->
    beta_centre <= r -> beta_client * served <= r ->
    r + alpha <= bound * (2 * r + served).
  Proof.
    intros Hr Hserved Triangle FarCentre FarClient.
    assert (Rmax 0 (1 - r) <= served) by (apply Rmax_lub; lra).
    eapply Rle_trans; [apply (case1 Claims); trivial|]; nra.
  Qed.

  Lemma case2_bound r moved outer gap served :
    drawn 1 r moved outer gap served ->
    0 <= r <= 2 -> 1 <= outer -> alpha <= gap -> moved <= r + 1 -> outer <= r + served ->
    beta_centre <= r -> beta_client * served <= r ->
    moved <= bound * (2 * r + served).
  Proof.
    intros Drawn Hr Houter Hgap Moved Outer FarCentre FarClient.
    destruct (Rle_dec 4 outer).
    { pose proof (tail_facility Claims r Hr).
      assert (bound * (2 * r + (4 - r)) <= bound * (2 * r + served))
        by (apply Rmult_le_compat_l; lra).
      lra. }
    destruct Drawn as (px & py & cx & cy & Hpy & Hcy & <- & <- & <- & <- & Served).
    pose proof (norm_bounds px py). pose proof (norm_bounds cx cy).
    apply (Rmult_le_compat_l beta_client) in Served as Nearer; trivial.
    eapply Rle_trans; [apply (case2 Claims px py cx cy); try lra|apply Rmult_le_compat_l; lra].
    - rewrite <- norm_squared, <- (pow1 2) at 1. apply pow_incr. lra.
    - rewrite <- norm_squared. apply pow_incr. lra.
  Qed.

  Theorem displacement n o b b' s p :
    stands_in n alpha o b b' s ->
    beta_centre * distance n b o <= distance n p o ->
    beta_client * distance n p b' <= distance n p o ->
    distance n p s <= bound * (2 * distance n p o + distance n p b').
  Proof.
    intros [Nearest Cases] FarCentre FarClient.
    pose proof (triangle n p o s) as Moved. rewrite (distance_sym n o s) in Moved.
    pose proof (triangle n b' p o) as Outer. rewrite (distance_sym n b' p) in Outer.
    pose proof (distance_nonneg n p o) as Hr. pose proof (distance_nonneg n p b') as Hserved.
    pose proof (distance_nonneg n b o) as Hu.
    destruct (Rle_dec (2 * distance n b o) (distance n p o)) as [Tail|Core].
    { assert (distance n s o <= distance n b o) by (destruct Cases as [|[-> _]]; nra).
      assert (3 / 4 * (2 * distance n p o + distance n p b')
              <= bound * (2 * distance n p o + distance n p b'))
        by (apply Rmult_le_compat_r; lra).
      lra. }
    (* Scale by [t], so that |b - o| = 1. *)
    assert (Apart : 0 < distance n b o) by lra.
    pose proof (Rinv_0_lt_compat _ Apart) as Ht. pose proof (Rinv_l _ (Rgt_not_eq _ _ Apart)) as Unit.
    set (t := / distance n b o) in *.
    assert (Scale : forall x y, x <= y -> t * x <= t * y) by (intros; apply Rmult_le_compat_l; lra).
    assert (Units : forall c, t * (c * distance n b o) = c) by (intros; unfold t; field; lra).
    apply Rnot_le_lt, Rlt_le in Core.
    apply Scale in Nearest, FarCentre, FarClient, Moved, Outer, Hr, Hserved, Core.
    rewrite Units in FarCentre.
    apply Rmult_le_reg_l with t; trivial.
    replace (t * (bound * _)) with (bound * (2 * (t * distance n p o) + t * distance n p b')) by ring.
    destruct Cases as [Close%Scale|[-> Gap%Scale]].
    - rewrite Units in Close. eapply Rle_trans; [|apply case1_bound]; lra.
    - rewrite Units in Gap.
      pose proof (drawn_scaled t _ _ _ _ _ _ (Rlt_le _ _ Ht) (half_plane n o b b' p Apart)) as Drawn.
      rewrite Unit in Drawn. apply (case2_bound _ _ _ _ _ Drawn); lra.
  Qed.
End Displacement.

(** A point of the Case 2 claim is a configuration in R^2. *)
Lemma case2_in_plane alpha px py cx cy :
  1 <= cx ^ 2 + cy ^ 2 -> alpha ^ 2 <= (cx - 1) ^ 2 + cy ^ 2 ->
  exists o b b' p,
    stands_in 2 alpha o b b' b /\ distance 2 b o = 1 /\ distance 2 p o = norm px py /\
    distance 2 p b = norm (px + 1) py /\ distance 2 p b' = norm (px - cx) (py - cy).
Proof.
  intros Outside Missed. exists (plane 0 0), (plane (-1) 0), (plane cx cy), (plane px py).
  assert (Unit : distance 2 (plane (-1) 0) (plane 0 0) = 1)
    by (apply sqrt_of_square; cbv [sum plane]; lra).
  unfold stands_in. rewrite Unit.
  repeat split; try (right; split; trivial).
  1, 2: apply le_of_squares; [apply distance_nonneg|rewrite distance_squared].
  3-5: apply (f_equal sqrt).
  all: cbv [sum plane mirror]; lra.
Qed.

Lemma cleared_le x d bound : 0 <= d -> d <> 0 /\ x / d <= bound -> x <= bound * d.
Proof.
  intros Hd [Nonzero Quotient]. replace x with (x / d * d) by now field.
  now apply Rmult_le_compat_r.
Qed.

Lemma cleared_ge x d bound : 0 <= d -> d <> 0 /\ bound <= x / d -> bound * d <= x.
Proof.
  intros Hd [Nonzero Quotient]. replace x with (x / d * d) by now field.
  now apply Rmult_le_compat_r.
Qed.

Theorem assignment alpha beta bound :
  displacement_claims alpha 0 beta bound -> 0 <= alpha <= 1 -> 0 <= beta ->
  forall n F project B O,
    projects_onto n F project -> B <> [] -> O <> [] -> incl O F ->
    exists sigma : point -> point,
      (forall o, In o O -> In (sigma o) (closure project B)) /\
      forall p, beta * distance_to n p B <= distance_to n p O ->
        distance_to n p (map sigma O) <= bound * (2 * distance_to n p O + distance_to n p B).
Proof.
  intros Claims Alpha Beta n F project B O Projects SomeB SomeO Sub.
  exists (assign n alpha B project). split; [auto using assign_in_closure|]. intros p.
  destruct (assign_serves n alpha F B project Projects SomeB O p SomeO Sub)
    as (o & b & b' & s & Stands & -> & -> & Served).
  intros Far. eapply Rle_trans; [apply Served|].
  apply (displacement alpha 0 beta bound Claims Alpha Beta n o b); trivial.
  rewrite Rmult_0_l. apply distance_nonneg.
Qed.
