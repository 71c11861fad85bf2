(** Distances in R^n, between points and to finite sets. *)

From Coq Require Import Lra Psatz.
From Rkz.Paper Require Export Definitions.

Lemma sum_squares_nonneg n f : 0 <= sum n (fun i => f i ^ 2).
Proof.
  induction n; cbn [sum]; [lra|].
  pose proof (pow2_ge_0 (f n)). lra.
Qed.

Lemma distance_nonneg n x y : 0 <= distance n x y.
Proof. apply sqrt_pos. Qed.

Lemma distance_squared n x y : distance n x y ^ 2 = sum n (fun i => (x i - y i) ^ 2).
Proof. apply pow2_sqrt, sum_squares_nonneg. Qed.

(** Proves a linear equation between squared distances, one coordinate at a time. *)
Ltac by_coordinates n :=
  rewrite ?distance_squared; unfold midpoint, mirror; clear;
  induction n as [|n IH]; cbn [sum]; [|try rewrite IH]; lra.

Lemma sqrt_of_square x y : 0 <= y -> x = y ^ 2 -> sqrt x = y.
Proof. intros ? ->. now apply sqrt_pow2. Qed.

Lemma le_of_squares x y : 0 <= y -> x ^ 2 <= y ^ 2 -> x <= y.
Proof. nra. Qed.

(** The Cauchy-Schwarz inequality, for a quadratic form that is never negative. *)
Lemma cross_term_le x y cross :
  0 <= x -> 0 <= y ->
  (forall a b, 0 <= a ^ 2 * x ^ 2 - 2 * a * b * cross + b ^ 2 * y ^ 2) ->
  cross <= x * y.
Proof.
  intros Hx Hy Form.
  destruct (Rle_dec cross 0); [nra|].
  destruct (Req_dec y 0) as [->|].
  - specialize (Form cross (x ^ 2 + 1)). nra.
  - specialize (Form (y ^ 2) cross).
    assert (0 < y ^ 2) by nra.
    apply le_of_squares; nra.
Qed.

Lemma distance_sym n x y : distance n x y = distance n y x.
Proof. unfold distance. f_equal. by_coordinates n. Qed.

Lemma triangle n x y z : distance n x z <= distance n x y + distance n y z.
Proof.
  pose proof (distance_nonneg n x y). pose proof (distance_nonneg n y z).
  apply le_of_squares; [lra|].
  enough ((distance n x z ^ 2 - distance n x y ^ 2 - distance n y z ^ 2) / 2
          <= distance n x y * distance n y z) by lra.
  apply cross_term_le; trivial. intros a b.
  replace (_ + _) with (sum n (fun i => (a * (x i - y i) - b * (y i - z i)) ^ 2)).
  - apply sum_squares_nonneg.
  - by_coordinates n.
Qed.

Lemma distance_midpoint n o b b' : distance n o (midpoint b b') = distance n b' (mirror o b) / 2.
Proof.
  apply sqrt_of_square.
  - pose proof (distance_nonneg n b' (mirror o b)). lra.
  - replace (_ ^ 2) with (distance n b' (mirror o b) ^ 2 / 4) by field.
    by_coordinates n.
Qed.

(** * The nearest member of a finite set *)

Fixpoint nearest (n : nat) (p : point) (X : list point) : point :=
  match X with
  | [] => p
  | [x] => x
  | x :: rest => if Rle_dec (distance n p x) (distance_to n p rest) then x else nearest n p rest
  end.

Lemma nearest_spec n p X :
  X <> [] -> In (nearest n p X) X /\ distance n p (nearest n p X) = distance_to n p X.
Proof.
  induction X as [|x [|y rest] IH]; [easy|simpl; auto|]. intros _.
  destruct IH as [Member Least]; [easy|].
  change (distance_to n p (x :: y :: rest))
    with (Rmin (distance n p x) (distance_to n p (y :: rest))).
  change (nearest n p (x :: y :: rest))
    with (if Rle_dec (distance n p x) (distance_to n p (y :: rest))
          then x else nearest n p (y :: rest)).
  unfold Rmin. destruct Rle_dec; auto using in_eq, in_cons.
Qed.

Lemma distance_to_le n p X x : In x X -> distance_to n p X <= distance n p x.
Proof.
  induction X as [|y [|y' rest] IH]; [easy| |]; intros [->|Member].
  - apply Rle_refl.
  - easy.
  - apply Rmin_l.
  - eapply Rle_trans; [apply Rmin_r|auto].
Qed.

Lemma distance_to_nonneg n p X : 0 <= distance_to n p X.
Proof.
  destruct X as [|x rest]; [apply Rle_refl|].
  destruct (nearest_spec n p (x :: rest)) as [_ <-]; [easy|apply distance_nonneg].
Qed.

Lemma nearest_le n p X x : In x X -> distance n (nearest n p X) p <= distance n x p.
Proof.
  intros Member. rewrite !(distance_sym n _ p).
  destruct (nearest_spec n p X) as [_ ->]; [now intros ->|now apply distance_to_le].
Qed.

(** So every set of candidates has a projection. *)
Lemma nearest_projects n F : F <> [] -> projects_onto n F (fun x => nearest n x F).
Proof. split; [now apply nearest_spec|apply nearest_le]. Qed.
