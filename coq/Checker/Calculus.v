(** The first two derivatives of the functions of one operand, but for [Abs]. *)

#[local] Set Warnings "-ambiguous-paths".
From Coquelicot Require Import Coquelicot.
From Rkz.Checker Require Export Operation.

(** Where the function has the two derivatives below. *)
Definition smooth (f : unary) (a : R) : Prop :=
  match f with
  | Root | Fraction _ _ => 0 < a
  | Asin | Acos => -1 < a < 1
  | Abs => False
  | _ => unary_domain f a
  end.

Definition derivative (f : unary) (a : R) : R :=
  match f with
  | Power n => INR (Pos.to_nat n) * a ^ pred (Pos.to_nat n)
  | Reciprocal => - (/ a) ^ 2
  | Root => / (sqrt a + sqrt a)
  | Abs => 0
  | Elementary Exp => exp a
  | Elementary Log => / a
  | Elementary Sin => cos a
  | Elementary Cos => - sin a
  | Elementary Atan => / (1 + a ^ 2)
  | Asin => / sqrt (1 - a ^ 2)
  | Acos => - / sqrt (1 - a ^ 2)
  | Fraction p q => let r := Q2R (Zpos p # q) in r * exp ((r - 1) * ln a)
  end.

Definition second_derivative (f : unary) (a : R) : R :=
  match f with
  | Power n => INR (Pos.to_nat n) * INR (pred (Pos.to_nat n)) * a ^ pred (pred (Pos.to_nat n))
  | Reciprocal => 2 * (/ a) ^ 2 * / a
  | Root => - (/ (sqrt a + sqrt a)) ^ 2 * / sqrt a
  | Abs => 0
  | Elementary Exp => exp a
  | Elementary Log => - (/ a) ^ 2
  | Elementary Sin => - sin a
  | Elementary Cos => - cos a
  | Elementary Atan => 2 * (/ (1 + a ^ 2)) ^ 2 * - a
  | Asin => (/ sqrt (1 - a ^ 2)) ^ 3 * a
  | Acos => (/ sqrt (1 - a ^ 2)) ^ 3 * - a
  | Fraction p q => let r := Q2R (Zpos p # q) in r * (exp ((r - 1) * ln a) * / a) * (r - 1)
  end.

Lemma smooth_domain f a : smooth f a -> unary_domain f a.
Proof. destruct f; simpl; try easy; lra. Qed.

Lemma exponent_positive p q : 0 < Q2R (Zpos p # q).
Proof. now apply Rdiv_lt_0_compat; apply IZR_lt. Qed.

(** Names the root in the derivatives of the arcsine, as [auto_derive] writes it too. *)
Ltac name_cosine a s :=
  replace (1 + - (a * (a * 1))) with (1 - a ^ 2) by ring;
  assert (0 < sqrt (1 - a ^ 2)) by (apply sqrt_lt_R0; nra);
  assert (sqrt (1 - a ^ 2) ^ 2 = 1 - a ^ 2) by (apply pow2_sqrt; nra);
  set (s := sqrt (1 - a ^ 2)) in *.

Lemma arcsine_derivative a : -1 < a < 1 -> derivable_pt_lim arcsine a (/ sqrt (1 - a ^ 2)).
Proof.
  intros inside. apply is_derive_Reals, (is_derive_ext_loc asin).
  - apply (locally_interval _ a (-1) 1); try easy.
    simpl. intros. symmetry. apply arcsine_is_asin. lra.
  - apply is_derive_Reals, (derive_pt_eq_1 _ _ _ (derivable_pt_asin a inside)).
    rewrite derive_pt_asin, Rsqr_pow2. lra.
Qed.

Lemma derivative_ok f a : smooth f a -> derivable_pt_lim (unary_value f) a (derivative f a).
Proof.
  pose proof (sqrt_lt_R0 a). unfold unary_value.
  destruct f as [| | | | [] | | | p q]; cbn [derivative elementary_value]; try easy;
    intros regular; simpl in regular.
  1-8: apply is_derive_Reals; auto_derive; [repeat split; nra | field; repeat split; nra].
  - now apply arcsine_derivative.
  - rewrite <- Rminus_0_l.
    now apply (derivable_pt_lim_minus (fun _ => PI / 2)), arcsine_derivative;
      [apply derivable_pt_lim_const |].
  - apply is_derive_Reals, (is_derive_ext_loc (fun a => Rpower a (Q2R (Zpos p # q)))).
    + apply (locally_interval _ a 0 p_infty); try easy.
      simpl. intros. unfold real_power. now destruct Rlt_dec.
    + now apply is_derive_Reals, derivable_pt_lim_power.
Qed.

Lemma second_derivative_ok f a :
  smooth f a -> derivable_pt_lim (derivative f) a (second_derivative f a).
Proof.
  pose proof (sqrt_lt_R0 a). unfold derivative.
  destruct f as [| | | | [] | | |]; cbn [second_derivative]; try easy;
    intros regular; simpl in regular; apply is_derive_Reals; auto_derive;
    try name_cosine a s; try (repeat split; nra); field; repeat split; nra.
Qed.

Lemma continuous_on_domain f a : f <> Abs -> unary_domain f a -> continuity_pt (unary_value f) a.
Proof.
  intros no_kink domain.
  assert (-1 <= a <= 1 -> continuity_pt arcsine a).
  { intros. unfold arcsine. generalize (sqrt_pos (1 - a ^ 2)). intros.
    apply (continuity_pt_scal (fun a => atan (a / (1 + sqrt (1 - a ^ 2))))).
    apply (continuity_pt_comp _ atan); [| apply derivable_continuous_pt, derivable_pt_atan].
    reg; nra. }
  destruct f eqn:kind; try easy.
  1, 2, 4: rewrite <- kind; apply derivable_continuous_pt; eexists; apply derivative_ok; now subst.
  - now apply continuity_pt_sqrt.
  - auto.
  - apply (continuity_pt_minus (fun _ => PI / 2)); [now apply continuity_pt_const | auto].
  - apply real_power_continuous; [apply exponent_positive | easy].
Qed.

(** * Mean values *)

Definition strictly_between (a c b : R) := a < c < b \/ b < c < a.

(** The function is defined at both points and smooth between them. *)
Definition joined (f : unary) (a b : R) :=
  f <> Abs /\ unary_domain f a /\ unary_domain f b /\ forall c, strictly_between a c b ->
  smooth f c.

Lemma cauchy_mean_value (f g f' g' : R -> R) a b : a <> b ->
  continuity_pt f a -> continuity_pt f b ->
  (forall c, strictly_between a c b -> derivable_pt_lim f c (f' c)) ->
  (forall c, derivable_pt_lim g c (g' c)) ->
  exists c, strictly_between a c b /\ (g b - g a) * f' c = (f b - f a) * g' c.
Proof.
  assert (in_order : forall a b, a < b -> continuity_pt f a -> continuity_pt f b ->
    (forall c, a < c < b -> derivable_pt_lim f c (f' c)) ->
    (forall c, derivable_pt_lim g c (g' c)) ->
    exists c, a < c < b /\ (g b - g a) * f' c = (f b - f a) * g' c).
  { clear. intros a b order ? ? first second.
    destruct (MVT f g a b (fun c inside => exist _ _ (first c inside))
      (fun c _ => exist _ _ (second c)) order) as (c & inside & mean); [| | now exists c].
    - intros c [[? | <-] [? | ->]]; try easy. apply derivable_continuous_pt. eexists.
      now apply first.
    - intros c _. apply derivable_continuous_pt. eexists. apply second. }
  unfold strictly_between. intros [order | order]%Rdichotomy ? ? ? ?;
    destruct (in_order _ _ order) as (c & ? & ?); auto; exists c; lra.
Qed.

Lemma mean_value f a b : joined f a b -> a <> b -> exists c,
  strictly_between a c b /\ unary_value f b - unary_value f a = derivative f c * (b - a).
Proof.
  intros (? & ? & ? & ?) ?.
  destruct (cauchy_mean_value (unary_value f) id (derivative f) (fun _ => 1) a b) as (c & ? & mean);
    auto using continuous_on_domain, derivative_ok, derivable_pt_lim_id.
  exists c. unfold id in mean. split; [easy | lra].
Qed.

(** Taylor's theorem, with Lagrange's remainder of order two. *)
Lemma second_mean_value f x a : joined f x a -> smooth f x -> exists c,
  smooth f c /\ (x <= c <= a \/ a <= c <= x) /\
  unary_value f a =
    unary_value f x + derivative f x * (a - x) + second_derivative f c * (/ 2 * (a - x) ^ 2).
Proof.
  intros (? & ? & ? & inside) regular.
  destruct (Req_dec x a) as [<- | different]; [exists x; split; [easy | lra] |].
  set (k := derivative f x).
  assert (line : forall c, derivable_pt_lim (fun t => k * t) c k).
  { intros. apply is_derive_Reals. auto_derive; [easy | ring]. }
  destruct (cauchy_mean_value (fun t => unary_value f t - k * t) (fun t => (t - x) ^ 2)
    (fun t => derivative f t - k) (fun t => 2 * (t - x)) x a) as (b & first & outer); [easy | ..].
  1, 2: apply continuity_pt_minus; [now apply continuous_on_domain | reg].
  - intros. apply derivable_pt_lim_minus; auto using derivative_ok.
  - intros. apply is_derive_Reals. auto_derive; [easy | ring].
  - destruct (cauchy_mean_value (derivative f) id (second_derivative f) (fun _ => 1) x b)
      as (c & second & inner); unfold strictly_between in *; [lra | ..].
    1, 2: apply derivable_continuous_pt; eexists; apply second_derivative_ok; auto.
    + intros. apply second_derivative_ok, inside. lra.
    + apply derivable_pt_lim_id.
    + exists c. split; [apply inside; lra |]. split; [lra |]. unfold id in inner. fold k in inner.
      replace (derivative f b - k) with ((b - x) * second_derivative f c) in outer by lra.
      apply Rmult_eq_reg_r with (b - x); lra.
Qed.
