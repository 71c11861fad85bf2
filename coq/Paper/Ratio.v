(** The closure's ratio, from the claims of [rkz certify ratio]. *)

From Coq Require Import Lra Psatz.
From Rkz.Paper Require Export Closure Cost HalfPlane.

(** The claims [closure-case1] to [closure-balance]. *)
Record closure_claims : Prop := {
  closure_case1 : forall alpha u r served,
    0 <= alpha <= 1 -> 0 <= u <= 1 -> 0 <= r <= 1 -> 0 <= served <= 1 ->
    u <= r + served ->
    r + alpha * u <= (1 + alpha) * r + alpha * served;
  ptolemy : forall u px py cx cy,
    0 <= u <= 1 -> -1 <= px <= 1 -> 0 <= py <= 1 -> -1 <= cx <= 1 -> 0 <= cy <= 1 ->
    (norm (px + u) py * norm cx cy) ^ 2
    <= (norm px py * norm (cx + u) cy + norm (px - cx) (py - cy) * u) ^ 2;
  parallelogram : forall alpha u x y,
    0 <= alpha <= 1 -> 0 <= u <= 1 -> -1 <= x <= 1 -> 0 <= y <= 1 ->
    u ^ 2 <= (x + u) ^ 2 + y ^ 2 -> alpha ^ 2 * u ^ 2 <= x ^ 2 + y ^ 2 ->
    (x + 2 * u) ^ 2 + y ^ 2 <= (4 - alpha ^ 2) * ((x + u) ^ 2 + y ^ 2);
  closure_case2 : forall a u r served outer chord,
    0 <= a <= 2 -> 0 <= u <= 1 -> 0 <= r <= 1 -> 0 <= served <= 1 -> 0 < outer <= 1 ->
    0 <= chord <= 1 -> u <= outer -> chord <= a * outer ->
    (r * chord + served * u) / outer <= a * r + served;
  balance : forall alpha,
    0 <= alpha <= 1 -> 7 <= (2 * alpha + 1) ^ 2 -> 4 - alpha ^ 2 <= (1 + alpha) ^ 2
}.

(** The claims [closure-power-case1] and [closure-power-case2]. *)
Definition power_claims (z : nat) (alpha A C : R) : Prop :=
  forall r, 0 <= r <= 1 ->
    ((1 + alpha) * r + alpha * (1 - r)) ^ z <= A * r ^ z + C * (1 - r) ^ z /\
    (sqrt (4 - alpha ^ 2) * r + (1 - r)) ^ z <= A * r ^ z + C * (1 - r) ^ z.

(** A factor that brings lengths with this total to at most 1/2. *)
Lemma shrink total : 0 <= total ->
  exists t, 0 < t /\ t * total <= 1 / 2 /\ forall x y, x <= y -> t * x <= t * y.
Proof.
  intros Htotal. assert (Positive : 0 < / (2 * total + 1)) by (apply Rinv_0_lt_compat; lra).
  exists (/ (2 * total + 1)). repeat split; trivial.
  - pose proof (Rinv_l (2 * total + 1)). lra.
  - intros. apply Rmult_le_compat_l; lra.
Qed.

Lemma chord_factor alpha :
  0 <= alpha <= 1 -> 1 <= sqrt (4 - alpha ^ 2) <= 2 /\ sqrt (4 - alpha ^ 2) ^ 2 = 4 - alpha ^ 2.
Proof.
  intros Alpha. assert (Square : sqrt (4 - alpha ^ 2) ^ 2 = 4 - alpha ^ 2) by (apply pow2_sqrt; nra).
  repeat split; trivial; apply le_of_squares; try apply sqrt_pos; rewrite ?Square; nra.
Qed.

(** An inequality between z-th powers extends from the line r + served = 1 by scaling. *)
Lemma power_scaled z a c A C r served :
  (forall r, 0 <= r <= 1 -> (a * r + c * (1 - r)) ^ z <= A * r ^ z + C * (1 - r) ^ z) ->
  0 <= r -> 0 <= served -> (a * r + c * served) ^ z <= A * r ^ z + C * served ^ z.
Proof.
  intros Line Hr Hserved.
  assert (exists t x, 0 <= t /\ 0 <= x <= 1 /\ r = t * x /\ served = t * (1 - x))
    as (t & x & Ht & Hx & -> & ->).
  { destruct (Req_dec (r + served) 0); [exists 0, 0; lra|].
    assert (r = (r + served) * (r / (r + served))) by now field.
    exists (r + served), (r / (r + served)). nra. }
  replace (a * _ + _) with (t * (a * x + c * (1 - x))) by ring.
  rewrite !Rpow_mult_distr.
  pose proof (Rmult_le_compat_l _ _ _ (pow_le t z Ht) (Line x Hx)). lra.
Qed.

Section Ratio.
  Hypothesis Claims : closure_claims.

  Lemma case2_small alpha u r moved outer gap served :
    0 <= alpha <= 1 -> drawn u r moved outer gap served ->
    0 < u <= outer -> alpha * u <= gap -> r <= 1 -> outer <= 1 / 2 -> served <= 1 ->
    moved <= sqrt (4 - alpha ^ 2) * r + served.
  Proof.
    intros Alpha (px & py & cx & cy & Hpy & Hcy & <- & <- & <- & <- & Served).
    intros Hu Gap Hr Houter Hserved.
    destruct (chord_factor alpha Alpha) as [Ha Square]. set (a := sqrt (4 - alpha ^ 2)) in *.
    pose proof (norm_bounds px py). pose proof (norm_bounds cx cy).
    pose proof (norm_nonneg (cx + u) cy). pose proof (norm_nonneg (px - cx) (py - cy)).
    assert (Chord : norm (cx + u) cy <= a * norm cx cy).
    { apply le_of_squares; [apply Rmult_le_pos; lra|].
      rewrite Rpow_mult_distr, Square, !norm_squared.
      assert (Outside : u ^ 2 <= norm cx cy ^ 2) by (apply pow_incr; lra).
      assert (Missed : (alpha * u) ^ 2 <= norm (cx - u) cy ^ 2).
      { apply pow_incr. split; [apply Rmult_le_pos; lra|trivial]. }
      rewrite norm_squared in Outside, Missed.
      eapply Rle_trans; [|eapply Rle_trans; [apply (parallelogram Claims alpha u (cx - u) cy)|]]; lra. }
    assert (a * norm cx cy <= 2 * norm cx cy) by (apply Rmult_le_compat_r; lra).
    apply Rle_trans with (a * norm px py + norm (px - cx) (py - cy)); [|lra].
    eapply Rle_trans; [|apply (closure_case2 Claims a u _ _ (norm cx cy) (norm (cx + u) cy)); lra].
    apply Rmult_le_reg_r with (norm cx cy); [lra|].
    unfold Rdiv. rewrite Rmult_assoc, Rinv_l, Rmult_1_r by lra.
    apply le_of_squares; [|apply (ptolemy Claims); lra].
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; lra.
  Qed.

  (** Every client, near or far, meets the bound of its case. *)
  Theorem client_bound n alpha o b b' s p :
    0 <= alpha <= 1 -> stands_in n alpha o b b' s ->
    distance n p s <= (1 + alpha) * distance n p o + alpha * distance n p b' \/
    distance n p s <= sqrt (4 - alpha ^ 2) * distance n p o + distance n p b'.
  Proof.
    intros Alpha [Nearest Cases].
    pose proof (triangle n p o s) as Moved. rewrite (distance_sym n o s) in Moved.
    pose proof (triangle n b' p o) as Outer. rewrite (distance_sym n b' p) in Outer.
    pose proof (distance_nonneg n p o) as Hr. pose proof (distance_nonneg n p b') as Hserved.
    pose proof (distance_nonneg n b o) as Hu.
    assert (distance n s o <= alpha * distance n b o \/
            s = b /\ 0 < distance n b o /\ alpha * distance n b o <= distance n b' (mirror o b))
      as Proper.
    { destruct Cases as [|[-> Gap]]; auto. destruct Hu; [auto|left; nra]. }
    clear Cases.
    destruct (shrink (distance n p o + distance n p b')) as (t & Ht & Small & Scale); [lra|].
    apply Scale in Nearest, Moved, Outer, Hr, Hserved, Hu.
    destruct Proper as [Close%Scale|(-> & Apart & Gap%Scale)]; [left|right];
      apply Rmult_le_reg_l with t; trivial.
    - assert (t * distance n p o + alpha * (t * distance n b o)
              <= (1 + alpha) * (t * distance n p o) + alpha * (t * distance n p b'))
        by (apply (closure_case1 Claims); lra).
      lra.
    - pose proof (drawn_scaled t _ _ _ _ _ _ (Rlt_le _ _ Ht) (half_plane n o b b' p Apart)) as Drawn.
      pose proof (Rmult_lt_0_compat _ _ Ht Apart).
      eapply Rle_trans; [apply (case2_small alpha _ _ _ _ _ _ Alpha Drawn)|]; lra.
  Qed.

  (** Any [A] and [C] that cover the z-th powers of both bounds give a guarantee. *)
  Theorem guarantee_from_powers z alpha A C kappa :
    0 <= alpha <= 1 -> 0 <= A -> 0 <= C -> power_claims z alpha A C ->
    closure_guarantees z kappa (A + C * kappa).
  Proof.
    intros Alpha HA HC Powers n k groups F project B OPT Weights Projects [(O & Choice & <-) _].
    intros SomeB CostB. exists (map (assign n alpha B project) O).
    split; [now apply assign_choice with F|].
    apply (Rmult_le_compat_l C) in CostB; trivial.
    eapply Rle_trans; [apply (cost_from_clients n z groups A C _ O B); trivial|lra].
    intros p. destruct Choice as [Size Sub].
    assert (SomeO : O <> []) by now intros ->.
    pose proof (distance_to_nonneg n p (map (assign n alpha B project) O)).
    destruct (assign_serves n alpha F B project Projects SomeB O p SomeO Sub)
      as (o & b & b' & s & Stands & -> & -> & Served).
    destruct (client_bound n alpha o b b' s p Alpha Stands); eapply Rle_trans.
    - apply pow_incr with (y := (1 + alpha) * distance n p o + alpha * distance n p b'). lra.
    - apply power_scaled; try apply distance_nonneg. apply Powers.
    - apply pow_incr with (y := sqrt (4 - alpha ^ 2) * distance n p o + 1 * distance n p b'). lra.
    - apply power_scaled; try apply distance_nonneg. intros r. rewrite Rmult_1_l. apply Powers.
  Qed.

  (** At alpha = (sqrt 7 - 1) / 2 both cases give (1 + sqrt 7) / 2 * r + served. *)
  Theorem guarantee_by_minkowski z root :
    0 < root -> closure_guarantees z (root ^ z) (((1 + sqrt 7) / 2 + root) ^ z).
  Proof.
    intros Root. set (alpha := (sqrt 7 - 1) / 2).
    replace ((1 + sqrt 7) / 2) with (1 + alpha) by (unfold alpha; lra).
    assert (Seven : sqrt 7 ^ 2 = 7) by (apply pow2_sqrt; lra).
    assert (Alpha : 0 <= alpha <= 1) by (generalize (sqrt_pos 7); unfold alpha; nra).
    destruct (chord_factor alpha Alpha) as [Ha Square].
    assert (Balance : sqrt (4 - alpha ^ 2) <= 1 + alpha).
    { apply le_of_squares; [lra|]. rewrite Square.
      apply (balance Claims); trivial. unfold alpha. lra. }
    clearbody alpha. clear Seven Square.
    set (l := (1 + alpha) / (1 + alpha + root)).
    assert (Hl : 0 < l < 1).
    { assert (l * (1 + alpha + root) = 1 + alpha) by (unfold l; field; lra). nra. }
    replace ((1 + alpha + root) ^ z)
      with (l * ((1 + alpha) / l) ^ z + (1 - l) * (1 / (1 - l)) ^ z * root ^ z).
    2: { rewrite Rmult_assoc, <- Rpow_mult_distr.
         replace ((1 + alpha) / l) with (1 + alpha + root) by (unfold l; field; lra).
         replace (1 / (1 - l) * root) with (1 + alpha + root) by (unfold l; field; lra).
         ring. }
    apply guarantee_from_powers with alpha; trivial.
    1, 2: apply Rmult_le_pos; [|apply pow_le, Rle_mult_inv_pos]; lra.
    intros r Hr.
    split; (eapply Rle_trans; [|apply power_of_sum; lra]); apply pow_incr; clear Hl l; nra.
  Qed.
End Ratio.

Lemma guarantee_weaken z kappa factor kappa' factor' :
  closure_guarantees z kappa factor -> kappa' <= kappa -> factor <= factor' ->
  closure_guarantees z kappa' factor'.
Proof.
  intros Guarantee Kappa Factor n k groups F project B OPT Weights Projects Optimum SomeB CostB.
  assert (0 <= OPT) by (destruct Optimum as [(O & _ & <-) _]; apply cost_nonneg).
  destruct (Guarantee n k groups F project B OPT) as (X & Choice & Cost); trivial; [nra|].
  exists X. split; [trivial|nra].
Qed.

Lemma root_exists z kappa : (1 <= z)%nat -> 0 < kappa ->
  0 < Rpower kappa (/ INR z) /\ Rpower kappa (/ INR z) ^ z = kappa.
Proof.
  intros Hz%lt_0_INR Kappa. split; [apply exp_pos|].
  rewrite <- Rpower_pow, Rpower_mult, Rinv_l by (apply exp_pos || lra).
  now apply Rpower_1.
Qed.

(** The arithmetic that brings Minkowski's bound into the form of Theorem 1.1. *)
Lemma below_three_to_the_z z a excess saving :
  (1 <= z)%nat -> 0 <= a -> 0 <= excess -> 0 <= saving -> a + 1 + excess <= 3 * (1 - saving) ->
  1 + excess <= (1 + excess) ^ z /\ (a + (1 + excess)) ^ z <= 3 ^ z * (1 - saving).
Proof.
  intros Hz Ha Hexcess Hsaving Base. split.
  - rewrite <- (pow_1 (1 + excess)) at 1. apply Rle_pow; [lra|trivial].
  - destruct z as [|z]; [easy|]. simpl.
    replace (3 * 3 ^ z * (1 - saving)) with (3 * (1 - saving) * 3 ^ z) by ring.
    apply Rmult_le_compat; try apply pow_le; try apply pow_incr; lra.
Qed.
