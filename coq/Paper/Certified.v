(** The paper's results, from the certificates of [rkz certify]. [Definitions.v] has every
    definition that the theorems use, and [Example.v] an instance that meets their hypotheses. *)

From Coq Require Import Lra Psatz.
From GammaCertificate Require Claim.
From LemmaCertificate Require Claim.
From RatioCertificate Require Claim.
From Ratio2Certificate Require Claim.
From Rkz.Paper Require Import Displacement Ratio Example.

(** * What the certificates give *)

(** Splits an exported statement at its definedness conditions, and meets its hypotheses. *)
Ltac unpack H :=
  cbv zeta in H;
  repeat match type of H with
  | _ /\ _ => let Defined := fresh "Defined" in destruct H as [Defined H]
  | ?P -> _ => let Met := fresh in assert (Met : P) by lra; specialize (H Met); clear Met
  end.

Ltac at_value H x := specialize (H x); unpack H.

Ltac displacement_from claim :=
  destruct claim as ([Case1 _] & [Case2 _] & [Client _] & [Facility _]); split; unfold norm;
  [ intros r **; unpack Case1; at_value Case1 r; pose proof (Rmax_l 0 (1 - r))
  | intros px py cx cy **; unpack Case2;
    at_value Case2 px; at_value Case2 py; at_value Case2 cx; at_value Case2 cy;
    pose proof (sqrt_pos (px ^ 2 + py ^ 2)); pose proof (sqrt_pos ((px - cx) ^ 2 + (py - cy) ^ 2))
  | intros s **; at_value Client s; lra
  | intros r **; at_value Facility r ];
  (apply cleared_le; [|split; [assumption|]]; lra).

Lemma gamma_claims : displacement_claims 0.6 0.05 0 0.995622411425559650237205.
Proof. displacement_from GammaCertificate.Claim.claim. Qed.

Lemma lemma_claims : displacement_claims 0.6 0 0.05 0.99581265468.
Proof. displacement_from LemmaCertificate.Claim.claim. Qed.

Ltac attained_in claim :=
  destruct claim as (_ & [_ Witness] & _); cbv zeta in Witness;
  destruct Witness as (px & _ & py & _ & cx & _ & cy & _ & Witness);
  pose proof (sqrt_pos (px ^ 2 + py ^ 2)); pose proof (sqrt_pos ((px - cx) ^ 2 + (py - cy) ^ 2));
  destruct (case2_in_plane 0.6 px py cx cy) as (o & b & b' & p & Stands & Unit & Hr & Moved & Served);
  [lra..|];
  exists o, b, b', p; rewrite Unit, Hr, Moved, Served; unfold norm;
  split; [trivial|]; repeat apply conj; [lra..|apply cleared_ge; lra].

Lemma ratio_claims : closure_claims.
Proof.
  destruct RatioCertificate.Claim.claim as (Case1 & Ptolemy & Parallelogram & Case2 & Balance).
  split; unfold norm.
  - intros alpha u r served **. hnf in Case1.
    at_value Case1 alpha; at_value Case1 u; at_value Case1 r; at_value Case1 served. lra.
  - intros u px py cx cy **. hnf in Ptolemy.
    at_value Ptolemy u; at_value Ptolemy px; at_value Ptolemy py.
    at_value Ptolemy cx; at_value Ptolemy cy. exact Ptolemy.
  - intros alpha u x y **. hnf in Parallelogram.
    at_value Parallelogram alpha; at_value Parallelogram u.
    at_value Parallelogram x; at_value Parallelogram y. lra.
  - intros a u r served outer chord **. hnf in Case2.
    at_value Case2 a; at_value Case2 u; at_value Case2 r; at_value Case2 served.
    at_value Case2 outer; at_value Case2 chord. exact Case2.
  - intros alpha **. hnf in Balance. at_value Balance alpha. lra.
Qed.

Lemma square_claims : power_claims 2 0.892288 5.05314 2.73244.
Proof.
  destruct Ratio2Certificate.Claim.claim as (_ & _ & _ & _ & _ & Case1 & Case2).
  intros r Range. hnf in Case1, Case2. at_value Case1 r. at_value Case2 r.
  split; assumption.
Qed.

(** * The displacement ratio, at alpha = 0.6 and beta = 0.05 *)

Theorem gamma_at_most : forall n o b b' s p,
  stands_in n 0.6 o b b' s ->
  0.05 * distance n b o <= distance n p o ->
  distance n p s <= 0.995622411425559650237205 * (2 * distance n p o + distance n p b').
Proof.
  intros n o b b' s p Stands Far.
  apply (displacement _ _ _ _ gamma_claims) with (b := b); trivial; try lra.
  rewrite Rmult_0_l. apply distance_nonneg.
Qed.

Theorem gamma_at_least : exists o b b' p,
  stands_in 2 0.6 o b b' b /\ 0 < distance 2 b o /\
  0.05 * distance 2 b o <= distance 2 p o /\
  0.995622411425559650237204 * (2 * distance 2 p o + distance 2 p b') <= distance 2 p b.
Proof. attained_in GammaCertificate.Claim.claim. Qed.

(** * The assignment lemma *)

(** The paper prints it for any O, but it is false unless O is part of F. *)
Theorem assignment_lemma : forall n F project B O,
  projects_onto n F project -> B <> [] -> O <> [] -> incl O F ->
  exists sigma : point -> point,
    (forall o, In o O -> In (sigma o) (closure project B)) /\
    forall p, 0.05 * distance_to n p B <= distance_to n p O ->
      distance_to n p (map sigma O) <= 0.99581265468 * (2 * distance_to n p O + distance_to n p B).
Proof. apply (assignment _ _ _ lemma_claims); lra. Qed.

(** The supremum of the ratio over far clients is no less. As in [gamma_at_least], the point may lie
    on the edge of the domain, where b' ties with b or touches the ball around the mirror image. *)
Theorem lemma_constant_at_least : exists o b b' p,
  stands_in 2 0.6 o b b' b /\ 0 < distance 2 b o /\
  0.05 * distance 2 p b' <= distance 2 p o /\
  0.99581265467 * (2 * distance 2 p o + distance 2 p b') <= distance 2 p b.
Proof. attained_in LemmaCertificate.Claim.claim. Qed.

(** * The closure's ratio *)

Theorem closure_ratio : forall z kappa,
  (1 <= z)%nat -> 0 < kappa ->
  closure_guarantees z kappa (((1 + sqrt 7) / 2 + Rpower kappa (/ INR z)) ^ z).
Proof.
  intros z kappa Hz Kappa. destruct (root_exists z kappa Hz Kappa) as [Positive Root].
  rewrite <- Root at 1. now apply (guarantee_by_minkowski ratio_claims).
Qed.

Theorem closure_ratio_medians : closure_guarantees 1 1 ((3 + sqrt 7) / 2).
Proof.
  eapply guarantee_weaken; [apply (guarantee_by_minkowski ratio_claims 1 1)|..]; lra.
Qed.

Theorem closure_ratio_means : forall kappa, closure_guarantees 2 kappa (5.05314 + 2.73244 * kappa).
Proof.
  intros kappa. apply (guarantee_from_powers ratio_claims) with (4 := square_claims); lra.
Qed.

(** At kappa = 1 that factor is 7.78558. The instance of [example_instance] has B within F. *)
Theorem closure_ratio_means_at_least : forall factor, closure_guarantees 2 1 factor -> 7.77 <= factor.
Proof.
  intros factor Guarantee.
  destruct example_instance as (Weights & [project Projects] & Optimum & Positive & Some & _ & Cheap & Dear).
  destruct (Guarantee _ _ _ _ _ _ _ Weights Projects Optimum Some Cheap) as (X & Choice & Cost).
  specialize (Dear project X Projects Choice). nra.
Qed.

(** The guarantee of Theorem 1.1, with 0.057 for its eta_0 > 0.0006. The paper's B costs at most
    1 + epsilon_0 times the optimum, and by [lemma_constant_at_least] its epsilon_0 is below 0.005. *)
Theorem theorem_1_1 : forall z, (1 <= z)%nat -> closure_guarantees z 1.005 (3 ^ z * (1 - 0.057)).
Proof.
  intros z Hz. pose proof (sqrt_pos 7).
  assert (sqrt 7 <= 2.646) by (apply le_of_squares; rewrite ?pow2_sqrt; lra).
  destruct (below_three_to_the_z z ((1 + sqrt 7) / 2) 0.005 0.057 Hz); try lra.
  eapply guarantee_weaken; [apply (guarantee_by_minkowski ratio_claims z (1 + 0.005))|..]; lra.
Qed.
