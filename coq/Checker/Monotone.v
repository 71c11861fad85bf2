(** Where a function of one operand rises or falls strictly. *)

From Rkz.Checker Require Export Curvature.

(** Neither wave is flat where it turns, and only a power has another flat point, at 0. *)
Lemma flat_point f c : smooth f c -> derivative f c = 0 -> c = 0 \/ second_derivative f c <> 0.
Proof.
  intros regular flat. pose proof (sin2_cos2 c) as circle. unfold Rsqr in circle.
  assert (inverse : forall a, 0 < a -> 0 < / a) by apply Rinv_0_lt_compat.
  assert (-1 < c < 1 -> 0 < / sqrt (1 - c ^ 2)) by (intros; apply inverse, sqrt_lt_R0; nra).
  destruct f as [n | | | | [] | | | p q]; cbn [derivative second_derivative] in *; simpl in regular.
  - left. apply Rmult_integral in flat as [flat | flat].
    + generalize (pos_INR_nat_of_P n). lra.
    + destruct (Req_dec c 0); [easy | now apply pow_nonzero in flat].
  - apply Rinv_neq_0_compat, Rsqr_pos_lt in regular. unfold Rsqr in regular. lra.
  - apply sqrt_lt_R0 in regular. generalize (inverse (sqrt c + sqrt c)). lra.
  - easy.
  - generalize (exp_pos c). lra.
  - apply inverse in regular. lra.
  - right. nra.
  - right. nra.
  - assert (0 < / (1 + c ^ 2)) by (apply inverse; nra). lra.
  - lra.
  - lra.
  - cbv zeta in flat.
    generalize (exponent_positive p q) (exp_pos ((Q2R (Zpos p # q) - 1) * ln c)). nra.
Qed.

(** If the derivative keeps one sign between two points, and 0 is not between them, the function
    moves strictly that way. *)
Lemma moves_strictly f up l h : l < h -> 0 <= l \/ h <= 0 -> joined f l h ->
  (forall c, l < c < h -> signed up (derivative f c)) ->
  if up then unary_value f l < unary_value f h else unary_value f h < unary_value f l.
Proof.
  intros order one_side path sign.
  destruct (mean_value _ _ _ path) as (c & [inside |] & mean); try lra.
  assert (regular : smooth f c) by (apply path; now left).
  enough (derivative f c <> 0) by (generalize (sign c inside); destruct up; simpl; nra).
  intros flat. destruct (flat_point _ _ regular flat) as [| bends]; [lra |]. apply bends.
  pose (slope := exist _ _ (second_derivative_ok _ _ regular) : derivable_pt (derivative f) c).
  change (derive_pt _ _ slope = 0).
  destruct up; [apply (deriv_minimum _ l h) | apply (deriv_maximum _ l h)]; try easy;
    intros; rewrite flat; now apply sign.
Qed.

Section Direction.
Context {arith : arithmetic}.

(** [Some true] if the function rises strictly on the part of [A] where it is defined. *)
Definition direction (f : unary) (A : interval) : option bool :=
  match f with
  | Abs => sign_of A
  | _ => if unbroken f A then sign_of (derivative_range f A (unary_range f A)) else None
  end.

Lemma direction_ok f A up l h : direction f A = Some up -> l ∈ A -> h ∈ A -> l < h ->
  unary_domain f l -> unary_domain f h ->
  if up then unary_value f l < unary_value f h else unary_value f h < unary_value f l.
Proof.
  assert (f = Abs \/ direction f A = if unbroken f A
    then sign_of (derivative_range f A (unary_range f A)) else None)
    as [-> | ->] by (destruct f; auto).
  { intros sign ?%(sign_of_ok _ _ _ sign) ?%(sign_of_ok _ _ _ sign).
    destruct up; simpl in *; split_Rabs; lra. }
  destruct unbroken eqn:whole_path; [intros sign | easy].
  assert (one_side : forall l h, l ∈ A -> h ∈ A -> l < h -> 0 <= l \/ h <= 0 ->
    unary_domain f l -> unary_domain f h ->
    if up then unary_value f l < unary_value f h else unary_value f h < unary_value f l).
  { clear l h. intros l h ? ? ? ? ? ?. assert (path : joined f l h) by now apply (unbroken_ok f A).
    apply moves_strictly; try easy. intros c ?. assert (smooth f c) by (apply path; now left).
    assert (c ∈ A) by (apply (connected A l c h); auto; lra).
    apply (sign_of_ok _ _ _ sign), derivative_range_ok; auto using unary_range_ok, smooth_domain. }
  intros ? ? ? ? ?. destruct (Rle_dec 0 l); [apply one_side; auto |].
  destruct (Rle_dec h 0); [apply one_side; auto |].
  assert (0 ∈ A) by (apply (connected A l 0 h); auto; lra).
  assert (unary_domain f 0) by (apply smooth_domain, (unbroken_ok f A l h); try easy; left; lra).
  destruct up; apply Rlt_trans with (unary_value f 0);
    apply one_side; try easy; lra.
Qed.

End Direction.
