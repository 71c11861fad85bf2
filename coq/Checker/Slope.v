(** Between two points of a box, the change in a node is the sum of the changes in its operands,
    times slopes that lie in known intervals. *)

From Rkz.Checker Require Export Curvature Affine.

Lemma fraction n d : Rabs n <= d ->
  exists s, s * d = n /\ -1 <= s <= 1 /\ (0 <= n -> 0 <= s) /\ (n <= 0 -> s <= 0).
Proof.
  intros small. assert (- d <= n <= d) by (split_Rabs; lra).
  destruct (Req_dec d 0); [exists 0; lra |]. exists (n / d).
  assert (n / d * d = n) by now field. assert (0 < d) by lra. repeat split; auto; nra.
Qed.

Lemma max_changes a b a' b' :
  exists s, 0 <= s <= 1 /\ Rmax a' b' - Rmax a b = s * (a' - a) + (1 - s) * (b' - b).
Proof.
  unfold Rmax. destruct (Rle_dec a b), (Rle_dec a' b'); [exists 0; lra | | | exists 1; lra].
  - destruct (fraction (a' - b') (a' - b' + b - a)) as [s ?]; [split_Rabs | exists s]; lra.
  - destruct (fraction (a - b) (a - b + b' - a')) as [s ?]; [split_Rabs | exists s]; lra.
Qed.

Lemma abs_below_norm a b : Rabs a <= sqrt (a ^ 2 + b ^ 2).
Proof. rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt. unfold Rsqr. nra. Qed.

Section Slopes.
Context {arith : arithmetic}.

Definition abs_slope (A : interval) :=
  match sign_of A with Some true => one | Some false => neg one | None => hull (neg one) one end.

(** The hull gives the interval a member also where the function has no derivative on [A]. *)
Definition unary_slope (f : unary) (A : interval) :=
  match f with
  | Abs => abs_slope A
  | _ => let K := derivative_range f A (unary_range f A) in hull K (some_point K)
  end.

Lemma unary_slope_ok f A a a' : defined_on f A = true -> a ∈ A -> a' ∈ A ->
  exists k, k ∈ unary_slope f A /\ unary_value f a' - unary_value f a = k * (a' - a).
Proof.
  intros defined inside inside'.
  assert (f = Abs \/ f <> Abs) as [-> | no_kink] by (destruct f; auto; now right).
  - simpl. unfold abs_slope. destruct sign_of as [up|] eqn:sign.
    + generalize (sign_of_ok _ _ _ sign inside) (sign_of_ok _ _ _ sign inside').
      destruct up; [exists 1 | exists (-1)]; (split; [auto with enclosure |]);
        simpl in *; split_Rabs; lra.
    + destruct (max_changes a (- a) a' (- a')) as (s & ? & change). exists (2 * s - 1). split.
      * apply (connected _ (-1) _ 1); auto with enclosure. lra.
      * revert change. unfold Rmax. repeat destruct Rle_dec; split_Rabs; lra.
  - set (K := derivative_range f A (unary_range f A)).
    replace (unary_slope f A) with (hull K (some_point K)) by now destruct f.
    destruct (Req_dec a a') as [-> | different].
    { destruct (some_point_ok K) as [k ?]. exists k. split; [auto with enclosure | ring]. }
    assert (path : joined f a a').
    { apply (unbroken_ok f A); eauto using defined_on_ok. now destruct f. }
    destruct (mean_value _ _ _ path different) as (c & order & ?).
    assert (smooth f c) by now apply path.
    assert (c ∈ A) by (apply (between a _ a'); auto; destruct order; lra).
    exists (derivative f c). split; [| easy].
    apply hull_left, derivative_range_ok; auto using unary_range_ok, smooth_domain.
Qed.

(** The slope with respect to [own], where the node lies in [V]. *)
Definition binary_slope (f : binary) (own other V : interval) :=
  match f with
  | Product => other
  | Norm => if is_pos V then mul own (recip V) else hull (abs_slope own) zero
  | Max =>
      if is_nonneg (sub other own) then zero
      else if is_nonneg (sub own other) then one
      else hull zero one
  end.

Lemma norm_slope_ok a a' n n' A B V : a ∈ A -> a' ∈ A -> n ∈ V -> n' ∈ V ->
  Rabs a <= n -> Rabs a' <= n' -> exists k, k ∈ binary_slope Norm A B V /\ k * (n + n') = a + a'.
Proof.
  intros inside inside' ? ? ? ?. simpl. destruct is_pos eqn:?.
  - signs. exists ((a + a') / 2 * / ((n + n') / 2)). split; [| field; lra].
    apply mul_ok; [apply (between a _ a') | apply recip_ok, (between n _ n')]; auto; lra.
  - destruct (fraction (a + a') (n + n')) as (k & ? & ?); [split_Rabs; lra |].
    exists k. split; [| easy]. unfold abs_slope. destruct sign_of as [up|] eqn:sign.
    + generalize (sign_of_ok _ _ _ sign inside) (sign_of_ok _ _ _ sign inside').
      destruct up; simpl; intros; [apply (connected _ 0 _ 1) | apply (connected _ (-1) _ 0)];
        auto with enclosure; lra.
    + apply (connected _ (-1) _ 1); auto with enclosure. lra.
Qed.

Lemma binary_slope_ok f A B V a a' b b' : a ∈ A -> a' ∈ A -> b ∈ B -> b' ∈ B ->
  binary_value f a b ∈ V -> binary_value f a' b' ∈ V ->
  exists k l, k ∈ binary_slope f A B V /\ l ∈ binary_slope f B A V /\
    binary_value f a' b' - binary_value f a b = k * (a' - a) + l * (b' - b).
Proof.
  intros ia ia' ib ib'. destruct f; cbn [binary_value]; intros iv iv'.
  - exists b, a'. repeat split; auto. ring.
  - generalize (abs_below_norm a b) (abs_below_norm a' b').
    generalize (abs_below_norm b a) (abs_below_norm b' a').
    rewrite (Rplus_comm (b ^ 2)), (Rplus_comm (b' ^ 2)).
    assert (sqrt (a ^ 2 + b ^ 2) ^ 2 = a ^ 2 + b ^ 2) by (apply pow2_sqrt; nra).
    assert (sqrt (a' ^ 2 + b' ^ 2) ^ 2 = a' ^ 2 + b' ^ 2) by (apply pow2_sqrt; nra).
    set (n := sqrt (a ^ 2 + b ^ 2)) in *. set (n' := sqrt (a' ^ 2 + b' ^ 2)) in *. intros.
    destruct (norm_slope_ok a a' n n' A B V) as (k & ? & first); try easy.
    destruct (norm_slope_ok b b' n n' B A V) as (l & ? & second); try easy.
    exists k, l. repeat split; auto. destruct (Req_dec (n + n') 0).
    + assert (a' = a /\ b' = b /\ n' = n) as (-> & -> & ->) by (split_Rabs; lra). ring.
    + apply Rmult_eq_reg_r with (n + n'); [| easy].
      transitivity (k * (n + n') * (a' - a) + l * (n + n') * (b' - b)); [| ring].
      rewrite first, second. lra.
  - pose proof (sub_ok _ _ _ _ ia ib). pose proof (sub_ok _ _ _ _ ia' ib').
    pose proof (sub_ok _ _ _ _ ib ia). pose proof (sub_ok _ _ _ _ ib' ia').
    pose proof (sub_ok _ _ _ _ ia ib'). pose proof (sub_ok _ _ _ _ ib' ia).
    simpl. destruct (is_nonneg (sub B A)) eqn:?, (is_nonneg (sub A B)) eqn:?; signs;
      [exists 0, 0 | exists 0, 1 | exists 1, 0 |].
    1-3: repeat split; auto with enclosure; unfold Rmax; repeat destruct Rle_dec; lra.
    destruct (max_changes a b a' b') as (s & ? & ?). exists s, (1 - s).
    repeat split; auto; apply (connected _ 0 _ 1); auto with enclosure; lra.
Qed.

(** The slopes of a node that is not a variable. *)
Definition slopes (r : ranges) (n : node) (o : op interval) : option weights :=
  match o with
  | Input _ => None
  | Sum _ terms => Some terms
  | Unary f a =>
      if defined_on f (range_of r a) then Some [(unary_slope f (range_of r a), a)] else None
  | Binary f a b =>
      let slope own other := binary_slope f (range_of r own) (range_of r other) (range_of r n) in
      Some [(slope a b, a); (slope b a, b)]
  | If test yes no =>
      match decided r test with
      | Some truth => Some [(one, if truth then yes else no)]
      (* A jump comes only with a change in the test, and is some multiple of that change. *)
      | None => Some [(whole, subject test); (whole, yes); (whole, no)]
      end
  end.

Lemma jump_ok v w test yes no :
  weighs [(whole, subject test); (whole, yes); (whole, no)] (fun a => w a - v a)
    (w (if holds_dec w test then yes else no) - v (if holds_dec v test then yes else no)).
Proof.
  destruct (Req_dec (w (subject test)) (v (subject test))) as [same | different].
  - assert (holds w test <-> holds v test) by (unfold holds; now rewrite same).
    exists 0. split; [apply whole_ok |]. do 2 destruct holds_dec; try tauto;
      [apply (weighs_two _ _ _ _ _ 1 0) | apply (weighs_two _ _ _ _ _ 0 1)];
      try apply whole_ok; ring.
  - set (jump := w (if holds_dec w test then yes else no) - _). exists (jump / (w (subject test) - v (subject test))).
    split; [apply whole_ok |]. apply (weighs_two _ _ _ _ _ 0 0); try apply whole_ok. field. lra.
Qed.

Lemma slopes_ok x y v w r n o ws : in_ranges v r -> in_ranges w r ->
  v n = op_value x v o -> w n = op_value y w o ->
  slopes r n (enclose_op o) = Some ws -> weighs ws (fun a => w a - v a) (w n - v n).
Proof.
  intros before after old new. generalize (before n) (after n). rewrite old, new.
  destruct o as [| c terms | f a | f a b | test yes no]; cbn [slopes enclose_op op_value];
    intros iv iw.
  - easy.
  - intros [= <-]. apply (weighs_same _ _ _ _ (weighs_terms _ _)).
    clear. induction terms as [| []]; simpl; lra.
  - destruct defined_on eqn:defined; [intros [= <-] | easy].
    destruct (unary_slope_ok f _ _ _ defined (before a) (after a)) as (k & ? & ?).
    now apply (weighs_one _ _ _ k).
  - intros [= <-].
    destruct (binary_slope_ok f _ _ _ _ _ _ _ (before a) (after a) (before b) (after b) iv iw)
      as (k & l & ? & ? & ?).
    now apply (weighs_two _ _ _ _ _ k l).
  - destruct decided as [truth|] eqn:found; intros [= <-]; [| apply jump_ok].
    apply (weighs_one _ _ _ 1); [apply one_ok |].
    generalize (decided_ok v _ _ _ (before _) found) (decided_ok w _ _ _ (after _) found).
    destruct truth, (holds_dec v test), (holds_dec w test); try easy; lra.
Qed.

End Slopes.
