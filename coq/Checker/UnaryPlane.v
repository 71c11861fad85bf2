(** For the rule [linear]: chords and tangents of the functions of one operand. *)

From Rkz.Checker Require Export Curvature Plane.

Section Planes.
Context {arith : arithmetic}.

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

Definition is_algebraic (f : unary) :=
  match f with Power _ | Reciprocal | Root | Abs => true | _ => false end.

Definition by_tangent (above : bool) (f : unary) (a : node) (A X : interval) :=
  let span := hull A X in
  if smooth_on f X && unbroken f span then
    if is_algebraic f then do convex <- curvature f span; if eqb convex above then None
    else Some (tangent f a X zero)
    else Some (tangent f a X
      (mul (second_derivative_range f span) (mul (recip two) (square (sub A X)))))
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

End Planes.
