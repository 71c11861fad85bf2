(** For the rule [linear]: a linear function of a node's operands that bounds it on one side. *)

From Rkz.Checker Require Export Curvature Affine.

Inductive anchor := At (position : Z) | Slope (given : Q) | NoPlane.

Section Planes.
Context {arith : arithmetic}.

(** With [above], the plane is at least the value; otherwise at most. *)
Definition bounds (above : bool) (plane : affine) (v : values) (value : R) :=
  exists e, takes plane v e /\ signed above (e - value).

Lemma bounds_one above C K a v value c k : c ∈ C -> k ∈ K ->
  signed above (c + k * v a - value) -> bounds above (C, [(K, a)]) v value.
Proof.
  exists (c + k * v a). split; [| easy]. exists c. split; [easy |].
  apply (weighs_one _ _ _ k); [easy | ring].
Qed.

Lemma bounds_two above C K L a b v value c k l : c ∈ C -> k ∈ K -> l ∈ L ->
  signed above (c + k * v a + l * v b - value) -> bounds above (C, [(K, a); (L, b)]) v value.
Proof.
  exists (c + k * v a + l * v b). split; [| easy]. exists c. split; [easy |].
  apply (weighs_two _ _ _ _ _ k l); [easy | easy | ring].
Qed.

(** The two ends of a bounded range. *)
Definition ends (A : interval) := do L <- lower_end A; do H <- upper_end A; Some (L, H).

Lemma ends_ok A E a : ends A = Some E -> a ∈ A -> exists l h, l ∈ fst E /\ h ∈ snd E /\ l <= a <= h.
Proof.
  unfold ends. destruct (lower_end A) eqn:lower, (upper_end A) eqn:upper; try easy.
  intros [= <-] inside.
  destruct (lower_end_ok _ _ lower) as (l & ? & ?), (upper_end_ok _ _ upper) as (h & ? & ?).
  exists l, h. auto.
Qed.

Definition anchor_point (t : anchor) (E : interval * interval) :=
  some_point
    match t with
    | At 0 => fst E
    | At 1024 | Slope _ | NoPlane => snd E
    | At t => add (fst E) (mul (sub (snd E) (fst E)) (of_Q (t # 1024)))
    end.

(** About [rise / run]. Any slope is sound where the offset is then fitted to it. *)
Definition any_slope (rise run : interval) :=
  if is_nonzero run then some_point (mul rise (recip run)) else zero.

Lemma any_slope_ok rise run : exists s, s ∈ any_slope rise run.
Proof. unfold any_slope. destruct is_nonzero; eauto using some_point_ok, zero_ok. Qed.

Definition given_slope (least : Q) (t : anchor) :=
  match t with
  | Slope s => if Qle_bool least s && Qle_bool s 1 then Some (of_Q s) else None
  | _ => None
  end.

Lemma given_slope_ok least t K :
  given_slope (inject_Z least) t = Some K -> exists s, s ∈ K /\ IZR least <= s <= 1.
Proof.
  destruct t as [| s |]; try easy. simpl. destruct andb eqn:test; [intros [= <-] | easy].
  apply andb_prop in test as [low%Qle_bool_iff%Qle_Rle high%Qle_bool_iff%Qle_Rle].
  exists (Q2R s). split; [apply of_Q_ok |]. unfold Q2R in *. simpl in *. lra.
Qed.

(** * One operand *)

Definition chord (f : unary) (a : node) (L H : interval) : affine :=
  let left := unary_range f L in
  let right := unary_range f H in
  let K := any_slope (sub right left) (sub H L) in
  (hull (sub left (mul K L)) (sub right (mul K H)), [(K, a)]).

(** The tangent at [X], plus a remainder. *)
Definition tangent (f : unary) (a : node) (X remainder : interval) : affine :=
  let V := unary_range f X in
  let K := derivative_range f X V in
  (add (sub V (mul K X)) remainder, [(K, a)]).

(** The part of a range on which a function may be defined. *)
Definition clipped (f : unary) (A : interval) :=
  match f with
  | Root | Fraction _ _ | Elementary Log => meet A (upward zero)
  | Asin | Acos => meet A (hull (neg one) one)
  | _ => A
  end.

Definition is_algebraic (f : unary) := match f with Power _ | Reciprocal | Root | Abs => true | _ => false end.

Definition by_tangent (above : bool) (f : unary) (a : node) (A X : interval) :=
  let span := hull A X in
  if smooth_on f X && unbroken f span then
    if is_algebraic f then do convex <- curvature f span; if eqb convex above then None else Some (tangent f a X zero)
    else Some (tangent f a X (mul (second_derivative_range f span) (mul (recip two) (square (sub A X)))))
  else None.

Definition unary_plane (above : bool) (f : unary) (t : anchor) (a : node) (A : interval) :=
  let A := clipped f A in
  do E <- ends A;
  let span := hull (fst E) (snd E) in
  let wants_chord := match t with At 0 => true | _ => is_algebraic f end in
  if wants_chord &&& defined_on f span &&& if_found (curvature f span) (eqb above)
  then Some (chord f a (fst E) (snd E))
  else match f with
  | Abs => do K <- given_slope (inject_Z (-1)) t; if above then None else Some (zero, [(K, a)])
  | _ => by_tangent above f a A (anchor_point t E)
  end.

Lemma clipped_ok f a A : unary_domain f a -> a ∈ A -> a ∈ clipped f A.
Proof.
  destruct f as [| | | | [] | | |]; simpl; intros; try easy; apply meet_ok; try easy;
    (apply (upward_ok 0); [apply zero_ok | lra]) ||
    (apply (connected _ (-1) _ 1); auto with enclosure).
Qed.

Lemma some_end_is_higher g l a h : l <= a <= h -> 0 <= g * (l - a) \/ 0 <= g * (h - a).
Proof. destruct (Rle_dec 0 g); [right | left]; nra. Qed.

(** Less any linear function, a convex function is greatest at an end, and a concave one least. *)
Lemma extreme_at_an_end f A convex l a h k :
  defined_on f A = true -> curvature f A = Some convex -> l ∈ A -> h ∈ A -> l <= a <= h ->
  signed convex (unary_value f l - k * l + k * a - unary_value f a) \/
  signed convex (unary_value f h - k * h + k * a - unary_value f a).
Proof.
  intros defined bends l_inside h_inside order.
  destruct (Req_dec a l) as [-> | beyond]; [left; destruct convex; simpl; lra |].
  destruct (Req_dec a h) as [-> | before]; [right; destruct convex; simpl; lra |].
  assert (a_inside : a ∈ A) by now apply (connected A l a h).
  assert (exists g, forall e, e ∈ A ->
    signed convex (unary_value f e - unary_value f a - g * (e - a))) as [g supports].
  { assert (f = Abs \/ f <> Abs) as [-> | no_kink] by (destruct f; auto; now right).
    - injection bends as <-. exists (if Rcase_abs a then -1 else 1). intros. simpl.
      unfold Rabs. repeat destruct Rcase_abs; lra.
    - assert (path : forall x y, x ∈ A -> y ∈ A -> joined f x y).
      { intros. apply (unbroken_ok f A); eauto using defined_on_ok. now destruct f. }
      exists (derivative f a). intros. apply (tangent_side f A); auto.
      apply (path l h); try easy. left. lra. }
  generalize (supports l l_inside) (supports h h_inside).
  generalize (some_end_is_higher (g - k) _ _ _ order) (some_end_is_higher (k - g) _ _ _ order).
  destruct convex; simpl; lra.
Qed.

Lemma chord_ok f convex a v l h L H :
  defined_on f (hull L H) = true -> curvature f (hull L H) = Some convex ->
  l ∈ L -> h ∈ H -> l <= v a <= h -> bounds convex (chord f a L H) v (unary_value f (v a)).
Proof.
  intros defined bends ? ? order.
  assert (l_inside : l ∈ hull L H) by auto with enclosure.
  assert (h_inside : h ∈ hull L H) by auto with enclosure.
  pose proof (defined_on_ok _ _ _ defined l_inside).
  pose proof (defined_on_ok _ _ _ defined h_inside).
  unfold chord. edestruct any_slope_ok as [k slope].
  destruct (extreme_at_an_end _ _ _ _ _ _ k defined bends l_inside h_inside order) as [side | side];
    refine (bounds_one _ _ _ _ _ _ _ _ _ slope side); auto with enclosure.
Qed.

Lemma tangent_ok above f a v x X e E : smooth f x -> x ∈ X -> e ∈ E ->
  signed above (unary_value f x + derivative f x * (v a - x) + e - unary_value f (v a)) ->
  bounds above (tangent f a X E) v (unary_value f (v a)).
Proof.
  intros. assert (unary_value f x ∈ unary_range f X) by auto using unary_range_ok, smooth_domain.
  apply (bounds_one _ _ _ _ _ _ (unary_value f x - derivative f x * x + e) (derivative f x));
    auto 6 using derivative_range_ok with enclosure.
  destruct above; simpl in *; lra.
Qed.

Lemma by_tangent_ok above f a v A x X plane : unary_domain f (v a) -> v a ∈ A -> x ∈ X ->
  by_tangent above f a A X = Some plane -> bounds above plane v (unary_value f (v a)).
Proof.
  intros domain ? inside. unfold by_tangent. destruct andb eqn:tests; [| easy].
  apply andb_prop in tests as [regular%(fun test => smooth_on_ok _ _ _ test inside) whole_path].
  assert (a_inside : v a ∈ hull A X) by auto with enclosure.
  assert (x_inside : x ∈ hull A X) by auto with enclosure.
  assert (path : joined f x (v a)) by eauto using unbroken_ok, smooth_domain.
  destruct is_algebraic.
  - destruct curvature as [convex|] eqn:bends; [| easy].
    destruct (eqb_spec convex above); [easy | intros [= <-]].
    apply (tangent_ok _ _ _ _ x _ 0); auto using zero_ok.
    generalize (tangent_side _ _ _ _ _ bends x_inside a_inside path regular).
    destruct convex, above; try easy; simpl; lra.
  - intros [= <-]. destruct (second_mean_value _ _ _ path regular) as (c & ? & ? & taylor).
    apply (tangent_ok _ _ _ _ x _ (second_derivative f c * (/ 2 * (v a - x) ^ 2))); try easy.
    + apply mul_ok; [now apply second_derivative_range_ok, (between x _ (v a)) |].
      apply mul_ok; [apply recip_ok; [lra |] |]; auto with enclosure.
    + destruct above; unfold signed; lra.
Qed.

Lemma unary_plane_ok above f t a A v plane : unary_domain f (v a) -> v a ∈ A ->
  unary_plane above f t a A = Some plane -> bounds above plane v (unary_value f (v a)).
Proof.
  intros domain inside%(clipped_ok f _ _ domain). unfold unary_plane.
  destruct ends as [E|] eqn:bounded; [| easy].
  destruct (ends_ok _ _ _ bounded inside) as (l & h & ? & ? & order).
  assert (exists x, x ∈ anchor_point t E) as [x ?] by apply some_point_ok.
  match goal with |- (if ?by_chord then _ else _) = _ -> _ => destruct by_chord eqn:tests end.
  - apply both in tests as [[_ defined]%both (convex & bends & <-%eqb_prop)%if_found_ok].
    intros [= <-]. eauto using chord_ok.
  - destruct f; try now apply (by_tangent_ok _ _ _ _ _ x).
    destruct given_slope eqn:given, above; try easy. intros [= <-].
    apply given_slope_ok in given as (s & ? & ?).
    apply (bounds_one _ _ _ _ _ _ 0 s); auto with enclosure. simpl. split_Rabs; nra.
Qed.

(** * Two operands *)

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
  binary_plane above f s t a b A B = Some plane -> bounds above plane v (binary_value f (v a) (v b)).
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
