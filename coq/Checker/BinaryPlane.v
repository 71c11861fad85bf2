(** For the rule [linear]: planes over and under products, norms and maxima. *)

From Rkz.Checker Require Export Plane.

Section Planes.
Context {arith : arithmetic}.

(** Less any linear function, a convex function is greatest at a corner. *)
Definition over_corners (f : binary) (a b : node) (E F : interval * interval) : affine :=
  let '(A0, A1) := E in
  let '(B0, B1) := F in
  let V00 := binary_range f A0 B0 in
  let V01 := binary_range f A0 B1 in
  let V10 := binary_range f A1 B0 in
  let V11 := binary_range f A1 B1 in
  let diagonal := sub V11 V00 in
  let across := sub V10 V01 in
  let twice W := add W W in
  let K := any_slope (add diagonal across) (twice (sub A1 A0)) in
  let L := any_slope (sub diagonal across) (twice (sub B1 B0)) in
  let rest V A B := sub (sub V (mul K A)) (mul L B) in
  (hull (hull (rest V00 A0 B0) (rest V01 A0 B1)) (hull (rest V10 A1 B0) (rest V11 A1 B1)),
   [(K, a); (L, b)]).

(** Cauchy and Schwarz, with the vector [(P, Q)] divided by its length or by [least]. *)
Definition under_norm (a b : node) (P Q least : interval) : option affine :=
  let length := maximum (norm P Q) least in
  let scale := recip length in
  if is_pos length then Some (zero, [(mul P scale, a); (mul Q scale, b)]) else None.

Definition binary_plane (above : bool) (f : binary) (s t : anchor) (a b : node) (A B : interval) :=
  do E <- ends A;
  do F <- ends B;
  match f, above with
  | Product, _ =>
      let P := anchor_point s E in
      let Q := anchor_point t F in
      Some (sub (mul (sub A P) (sub B Q)) (mul P Q), [(Q, a); (P, b)])
  | _, true => Some (over_corners f a b E F)
  | Norm, false =>
      match s, t with
      | Slope p, Slope q => under_norm a b (of_Q p) (of_Q q) one
      | _, _ => under_norm a b (anchor_point s E) (anchor_point t F) zero
      end
  | Max, false =>
      do K <- given_slope (inject_Z 0) (match s with Slope _ => s | _ => t end);
      Some (zero, [(K, a); (sub one K, b)])
  end.

Lemma short_vector p q n a b :
  0 < n -> sqrt (p ^ 2 + q ^ 2) <= n -> p * / n * a + q * / n * b <= sqrt (a ^ 2 + b ^ 2).
Proof.
  intros. generalize (sqrt_cauchy p q a b) (sqrt_pos (a ^ 2 + b ^ 2)). rewrite !Rsqr_pow2. intros.
  apply Rmult_le_reg_r with n; [easy |].
  replace (_ * n) with (p * a + q * b) by (field; lra). nra.
Qed.

Lemma supporting_plane f a b : f <> Product -> exists g h, forall x y,
  binary_value f a b + g * (x - a) + h * (y - b) <= binary_value f x y.
Proof.
  destruct f; [easy | |]; intros _; cbn [binary_value].
  - assert (squared : sqrt (a ^ 2 + b ^ 2) ^ 2 = a ^ 2 + b ^ 2) by (apply pow2_sqrt; nra).
    destruct (sqrt_pos (a ^ 2 + b ^ 2)) as [positive | <-].
    + set (n := sqrt (a ^ 2 + b ^ 2)) in *. exists (a * / n), (b * / n). intros x y.
      generalize (short_vector a b n x y positive (Rle_refl _)).
      assert (n = (a ^ 2 + b ^ 2) * / n) by (rewrite <- squared; field; lra). lra.
    + exists 0, 0. intros x y. generalize (sqrt_pos (x ^ 2 + y ^ 2)). lra.
  - destruct (Rle_dec a b); [exists 0, 1 | exists 1, 0]; intros; unfold Rmax;
      repeat destruct Rle_dec; lra.
Qed.

Lemma over_corners_ok f a b A B E F v :
  f <> Product -> ends A = Some E -> ends B = Some F -> v a ∈ A -> v b ∈ B ->
  bounds true (over_corners f a b E F) v (binary_value f (v a) (v b)).
Proof.
  intros convex first second a_inside b_inside.
  destruct (ends_ok _ _ _ first a_inside) as (a0 & a1 & ? & ? & a_order).
  destruct (ends_ok _ _ _ second b_inside) as (b0 & b1 & ? & ? & b_order).
  destruct (supporting_plane f (v a) (v b) convex) as (g & h & supports).
  destruct E as [A0 A1], F as [B0 B1]. cbn [fst snd] in *. cbv [over_corners].
  set (K := any_slope (add _ _) _). assert (exists k, k ∈ K) as [k ?] by apply any_slope_ok.
  set (L := any_slope _ _). assert (exists l, l ∈ L) as [l ?] by apply any_slope_ok.
  clearbody K L.
  assert (exists x, (x = a0 \/ x = a1) /\ 0 <= (g - k) * (x - v a)) as (x & x_end & ?).
  { destruct (some_end_is_higher (g - k) _ _ _ a_order); eauto. }
  assert (exists y, (y = b0 \/ y = b1) /\ 0 <= (h - l) * (y - v b)) as (y & y_end & ?).
  { destruct (some_end_is_higher (h - l) _ _ _ b_order); eauto. }
  apply (bounds_two _ _ _ _ _ _ _ _ (binary_value f x y - k * x - l * y) k l); try easy.
  - destruct x_end as [-> | ->], y_end as [-> | ->]; auto 7 with enclosure.
  - specialize (supports x y). unfold signed. lra.
Qed.

Lemma under_norm_ok a b v p q m P Q M plane : p ∈ P -> q ∈ Q -> m ∈ M ->
  under_norm a b P Q M = Some plane -> bounds false plane v (binary_value Norm (v a) (v b)).
Proof.
  intros ? ? ?. unfold under_norm. set (n := Rmax (sqrt (p ^ 2 + q ^ 2)) m).
  assert (n ∈ maximum (norm P Q) M) by (unfold n; auto with enclosure).
  destruct is_pos eqn:?; [intros [= <-] | easy]. signs. assert (n <> 0) by lra.
  apply (bounds_two _ _ _ _ _ _ _ _ 0 (p * / n) (q * / n)); auto with enclosure.
  generalize (short_vector p q n (v a) (v b)) (Rmax_l (sqrt (p ^ 2 + q ^ 2)) m).
  fold n. cbn [signed binary_value]. lra.
Qed.

Lemma binary_plane_ok above f s t a b A B v plane : v a ∈ A -> v b ∈ B ->
  binary_plane above f s t a b A B = Some plane ->
  bounds above plane v (binary_value f (v a) (v b)).
Proof.
  intros a_inside b_inside. unfold binary_plane.
  destruct (ends A) as [E|] eqn:first, (ends B) as [F|] eqn:second; try easy.
  assert (exists p, p ∈ anchor_point s E) as [p ?] by apply some_point_ok.
  assert (exists q, q ∈ anchor_point t F) as [q ?] by apply some_point_ok.
  destruct f; [| destruct above ..]; try (intros [= <-]; now apply (over_corners_ok _ _ _ A B)).
  - intros [= <-].
    apply (bounds_two _ _ _ _ _ _ _ _ ((v a - p) * (v b - q) - p * q) q p); auto with enclosure.
    destruct above; simpl; lra.
  - destruct s, t; eapply under_norm_ok; eauto using of_Q_ok, zero_ok, one_ok.
  - destruct given_slope eqn:given; [intros [= <-] | easy].
    apply given_slope_ok in given as (k & ? & ?).
    apply (bounds_two _ _ _ _ _ _ _ _ 0 k (1 - k)); auto with enclosure.
    simpl. unfold Rmax. destruct Rle_dec; nra.
Qed.

End Planes.
