(** Series in a positive number [t], with interval coefficients. Nothing says that the coefficients
    are the same for another [t], so the last one can take up whatever is cut off. *)

From Coq Require Import Qround.
From Rkz.Checker Require Export Expansion.

Section Series.
Context {arith : arithmetic}.

Record series := Series { first_power : Q; terms : list interval }.

(** [T] holds [t] and 0. A series of [length] keeps one more term than that. *)
Variable T : interval.

Definition is_null (C : interval) := is_nonneg C && is_nonpos C.

Fixpoint without_last_zeros (cs : list interval) :=
  match cs with
  | [] => []
  | C :: rest =>
      match without_last_zeros rest with [] => if is_null C then [] else [C] | rest => C :: rest end
  end.

Fixpoint without_first_zeros (q : Q) (cs : list interval) :=
  match cs with
  | [] => Series 0 []
  | C :: rest => if is_null C then without_first_zeros (q + 1) rest else Series (Qred q) cs
  end.

Definition normal (q : Q) (cs : list interval) := without_first_zeros q (without_last_zeros cs).
Definition constant_series (C : interval) := normal 0 [C].
Definition scaled (K : interval) (s : series) := normal (first_power s) (map (mul K) (terms s)).
Definition unit_part (s : series) := Series 0 (terms s).

Fixpoint summed (cs : list interval) :=
  match cs with [] => zero | [C] => C | C :: rest => add C (mul (summed rest) T) end.

Definition power_of_t (q : Q) := raised_range (Qred q) T.
Definition series_range (s : series) := mul (summed (terms s)) (power_of_t (first_power s)).

Fixpoint added (cs ds : list interval) :=
  match cs, ds with
  | C :: cs, D :: ds => add C D :: added cs ds
  | [], rest | rest, [] => rest
  end.

Fixpoint shortened (length : nat) (cs : list interval) :=
  match cs, length with
  | [], _ => []
  | _, O => [summed cs]
  | C :: rest, S length => C :: shortened length rest
  end.

(** The part of the gap between the orders that is not a shift goes into the coefficients. *)
Definition sum_in_order (length : nat) (a b : series) :=
  let gap := (first_power b - first_power a)%Q in
  let shift := Z.to_nat (Z.min (Qfloor gap) (Z.of_nat (S length))) in
  let K := power_of_t (gap - inject_Z (Z.of_nat shift)) in
  let sum := normal (first_power a)
    (added (terms a) (repeat zero shift ++ map (mul K) (terms b))) in
  Series (first_power sum) (shortened length (terms sum)).

Definition series_sum (length : nat) (a b : series) :=
  match terms a, terms b with
  | [], _ => b
  | _, [] => a
  | _, _ =>
      if Qle_bool (first_power a) (first_power b) then sum_in_order length a b
      else sum_in_order length b a
  end.

Fixpoint multiplied (length : nat) (cs ds : list interval) :=
  match cs, length with
  | [], _ => []
  | _, O => [mul (summed cs) (summed ds)]
  | C :: rest, S shorter =>
      let ds := shortened length ds in added (map (mul C) ds) (zero :: multiplied shorter rest ds)
  end.

Definition series_product (length : nat) (a b : series) :=
  normal (first_power a + first_power b) (multiplied length (terms a) (terms b)).

Fixpoint series_power (length : nat) (a : series) (n : positive) :=
  match n with
  | xH => a
  | xO m => let b := series_power length a m in series_product length b b
  | xI m => let b := series_power length a m in series_product length (series_product length b b) a
  end.

Definition over_factorial (D : interval) (factorial : positive) := mul D (of_Q (1 # factorial)).

(** Horner's scheme for the terms from number [j] on. Later ones need fewer terms of their own. *)
Fixpoint composed (length stride : nat) (step : series) (ds : list interval) (last : interval)
    (factorial : positive) (j count : nat) :=
  match count with
  | O => constant_series (over_factorial last factorial)
  | S count =>
      let rest := composed (Nat.max (length - stride) 1) stride step ds last
        (Pos.of_succ_nat j * factorial) (S j) count in
      series_sum length (constant_series (over_factorial (nth j ds whole) factorial))
        (series_product length step rest)
  end.

Definition split_constant (a : series) : option (interval * series) :=
  match terms a, (first_power a ?= 0)%Q with
  | C :: rest, Eq => Some (C, normal 1 rest)
  | _, Lt => None
  | _, _ => Some (zero, a)
  end.

(** By Taylor's theorem about the constant term, if all between that and [a] is inside the domain.
    *)
Definition composition (length : nat) (f : analytic) (a : series) : option series :=
  do (start, step) <- split_constant a;
  let span := hull start (add start (series_range step)) in
  let stride := Z.to_nat (Z.max 1 (Z.min (Qfloor (first_power step)) (Z.of_nat length))) in
  let count := S ((length - 1) / stride) in
  if smooth_on (as_unary f) span then
    Some (composed length stride step (derivative_ranges f start count)
      (nth count (derivative_ranges f span count) whole) 1 0 count)
  else None.

Definition series_raised (length : nat) (r : Q) (a : series) : option series :=
  do b <- composition length (Raised r) (unit_part a);
    Some (normal (first_power a * r + first_power b) (terms b)).

(** * Meaning *)

Variable t : R.
Hypotheses (t_positive : 0 < t) (t_inside : t ∈ T).

Fixpoint sums (cs : list interval) (s : R) : Prop :=
  match cs with [] => s = 0 | C :: rest => exists c u, c ∈ C /\ sums rest u /\ s = c + u * t end.

Definition expands (s : series) (a : R) :=
  exists u, sums (terms s) u /\ a = u * Rpower t (Q2R (first_power s)).

Lemma sums_cons C cs c u s : c ∈ C -> sums cs u -> s = c + u * t -> sums (C :: cs) s.
Proof. now exists c, u. Qed.

Lemma sums_one C c : c ∈ C -> sums [C] c.
Proof. intros. apply (sums_cons _ _ c 0); try easy. ring. Qed.

Lemma expands_as s a b : expands s a -> a = b -> expands s b.
Proof. now intros ? <-. Qed.

Lemma power_zero : Rpower t (Q2R 0) = 1.
Proof. now rewrite Q2R_int, Rpower_O. Qed.

Lemma power_one : Rpower t (Q2R 1) = t.
Proof. now rewrite Q2R_int, Rpower_1. Qed.

Lemma is_null_ok c C : is_null C = true -> c ∈ C -> c = 0.
Proof. intros []%andb_prop ?. signs. lra. Qed.

Lemma normal_ok q cs u : sums cs u -> expands (normal q cs) (u * Rpower t (Q2R q)).
Proof.
  intros value. assert (shorter : sums (without_last_zeros cs) u).
  { revert u value. induction cs as [| C rest IH]; [easy |].
    intros ? (c & u & inside & others%IH & ->).
    simpl. destruct without_last_zeros; [destruct is_null eqn:null |]; try now exists c, u.
    rewrite (is_null_ok _ _ null inside), others. simpl. ring. }
  unfold normal. clear value. revert q u shorter.
  induction (without_last_zeros cs) as [| C rest IH]; intros q s value.
  - exists 0. rewrite value. split; [easy | ring].
  - cbn [without_first_zeros].
    destruct is_null eqn:null; [| exists s; cbn [first_power]; now rewrite Q2R_reduced].
    destruct value as (c & u & ->%(is_null_ok _ _ null) & others & ->).
    apply (expands_as _ _ _ (IH _ _ others)). rewrite Q2R_plus, Rpower_plus, power_one. ring.
Qed.

Lemma constant_series_ok c C : c ∈ C -> expands (constant_series C) c.
Proof. intros one%sums_one%(normal_ok 0). now rewrite power_zero, Rmult_1_r in one. Qed.

Lemma sums_scaled k K cs : k ∈ K -> forall u, sums cs u -> sums (map (mul K) cs) (k * u).
Proof.
  intros factor. induction cs as [| C rest IH]; [intros u ->; simpl; ring |].
  intros ? (c & u & ? & ?%IH & ->). apply (sums_cons _ _ (k * c) (k * u)); auto with enclosure.
  ring.
Qed.

Lemma scaled_ok k K s a : k ∈ K -> expands s a -> expands (scaled K s) (k * a).
Proof. intros ? (u & ? & ->). rewrite <- Rmult_assoc. now apply normal_ok, sums_scaled. Qed.

Lemma summed_ok cs : forall u, sums cs u -> u ∈ summed cs.
Proof.
  induction cs as [| C rest IH]; [intros u ->; apply zero_ok |]. intros ? (c & u & ? & others & ->).
  destruct rest; [now rewrite others, Rmult_0_l, Rplus_0_r | apply add_ok, mul_ok; auto].
Qed.

Lemma power_of_t_ok q : Rpower t (Q2R q) ∈ power_of_t q.
Proof. rewrite <- Q2R_reduced. now apply raised_range_ok. Qed.

Lemma series_range_ok s a : expands s a -> a ∈ series_range s.
Proof. intros (u & ? & ->). apply mul_ok; auto using summed_ok, power_of_t_ok. Qed.

Lemma added_ok cs : forall ds a b, sums cs a -> sums ds b -> sums (added cs ds) (a + b).
Proof.
  induction cs as [| C cs IH]; [intros ds a b ->; now rewrite Rplus_0_l |].
  intros [| D ds] a b; [intros ? ->; now rewrite Rplus_0_r |].
  intros (c & u & ? & ? & ->) (d & w & ? & ? & ->).
  apply (sums_cons _ _ (c + d) (u + w)); auto with enclosure. ring.
Qed.

Lemma shortened_ok length : forall cs a, sums cs a -> sums (shortened length cs) a.
Proof.
  induction length as [| length IH]; intros [| C rest] a value; try easy.
  - now apply sums_one, summed_ok.
  - destruct value as (c & u & ? & ?%IH & ?). now exists c, u.
Qed.

Lemma sum_in_order_ok length a b x y :
  expands a x -> expands b y -> expands (sum_in_order length a b) (x + y).
Proof.
  intros (u & first & ->) (w & second & ->). unfold sum_in_order.
  generalize (Z.to_nat (Z.min (Qfloor (first_power b - first_power a)) (Z.of_nat (S length)))).
  intros shift. set (rest := (first_power b - first_power a - _)%Q).
  assert (shifted : forall cs u, sums cs u -> sums (repeat zero shift ++ cs) (u * t ^ shift)).
  { clear rest. intros cs s ?. induction shift; simpl; [now rewrite Rmult_1_r |].
    exists 0, (s * t ^ shift). repeat split; auto using zero_ok. ring. }
  apply (sums_scaled _ _ _ (power_of_t_ok rest)) in second.
  destruct (normal_ok (first_power a) _ _ (added_ok _ _ _ _ first (shifted _ _ second)))
    as (s & all & value).
  apply (shortened_ok length) in all.
  exists s. split; [easy |]. cbn [first_power]. rewrite <- value, <- Rpower_pow by easy.
  replace (Q2R (first_power b)) with (Q2R rest + INR shift + Q2R (first_power a));
    [rewrite !Rpower_plus; ring |].
  unfold rest, inject_Z. rewrite !Q2R_minus, Q2R_int, <- INR_IZR_INZ. ring.
Qed.

Lemma series_sum_ok length a b x y :
  expands a x -> expands b y -> expands (series_sum length a b) (x + y).
Proof.
  assert (empty : forall s a, terms s = [] -> expands s a -> a = 0).
  { intros s ? none (u & value & ->). rewrite none in value. rewrite value. ring. }
  intros first second. unfold series_sum.
  destruct (terms a) eqn:A; [now rewrite (empty _ _ A first), Rplus_0_l |].
  destruct (terms b) eqn:B; [now rewrite (empty _ _ B second), Rplus_0_r |].
  destruct Qle_bool; [| rewrite Rplus_comm]; now apply sum_in_order_ok.
Qed.

Lemma multiplied_ok length :
  forall cs ds a b, sums cs a -> sums ds b -> sums (multiplied length cs ds) (a * b).
Proof.
  induction length as [| length IH]; intros [| C rest] ds a b first second;
    try (rewrite first; simpl; ring).
  - apply sums_one, mul_ok; now apply summed_ok.
  - destruct first as (c & u & ? & ? & ->). apply (shortened_ok (S length)) in second.
    rewrite Rmult_plus_distr_r. apply added_ok; [now apply sums_scaled |].
    apply (sums_cons _ _ 0 (u * b)); auto using zero_ok. ring.
Qed.

Lemma series_product_ok length a b x y :
  expands a x -> expands b y -> expands (series_product length a b) (x * y).
Proof.
  intros (u & first & ->) (w & second & ->).
  apply (expands_as _ _ _ (normal_ok _ _ _ (multiplied_ok length _ _ _ _ first second))).
  rewrite Q2R_plus, Rpower_plus. ring.
Qed.

Lemma series_power_ok length a x n :
  expands a x -> expands (series_power length a n) (x ^ Pos.to_nat n).
Proof.
  intros value. induction n; rewrite ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO; simpl;
    rewrite ?Nat.add_0_r, ?pow_add, ?Rmult_1_r, ?(Rmult_comm x); auto using series_product_ok.
Qed.

Lemma composed_ok stride step h c ds l last count :
  expands step h -> (forall k, c k ∈ nth k ds whole) ->
  l ∈ last -> forall length factorial j, Pos.to_nat factorial = Factorial.fact j ->
  expands (composed length stride step ds last factorial j count) (taylor_sum c h l j count).
Proof.
  intros ? ? ?.
  assert (share : forall d D factorial j, Pos.to_nat factorial = Factorial.fact j -> d ∈ D ->
    expands (constant_series (over_factorial D factorial)) (d / INR (Factorial.fact j))).
  { intros d D factorial j <- ?. apply constant_series_ok, mul_ok; [easy |].
    rewrite INR_IZR_INZ, positive_nat_Z, <- (Rmult_1_l (/ _)). apply (of_Q_ok (1 # factorial)). }
  induction count as [| count IH]; intros length factorial j value; cbn [composed taylor_sum];
    [auto |].
  apply series_sum_ok, series_product_ok, IH; auto.
  now rewrite Pos2Nat.inj_mul, SuccNat2Pos.id_succ, value.
Qed.

Lemma split_constant_ok a x start step :
  expands a x -> split_constant a = Some (start, step) ->
  exists c, c ∈ start /\ expands step (x - c).
Proof.
  intros value. assert (exists c, c ∈ zero /\ expands a (x - c)).
  { exists 0. rewrite Rminus_0_r. auto using zero_ok. }
  unfold split_constant.
  destruct (terms a) eqn:listed, (Qcompare_spec (first_power a) 0) as [same%Qeq_eqR | |];
    try easy; intros [= <- <-]; try easy.
  destruct value as (s & value & ->). rewrite listed in value.
  destruct value as (c & u & ? & others & ->).
  exists c. split; [easy |]. apply (expands_as _ _ _ (normal_ok _ _ _ others)).
  rewrite same, power_zero, power_one. ring.
Qed.

Lemma composition_ok length f a x s :
  expands a x -> composition length f a = Some s ->
  analytic_at f x /\ expands s (analytic_value f x).
Proof.
  intros value. unfold composition. destruct split_constant as [[start step]|] eqn:parts; [| easy].
  apply (split_constant_ok _ _ _ _ value) in parts as (c & centre & offset).
  set (span := hull _ _).
  generalize (Z.to_nat (Z.max 1 (Z.min (Qfloor (first_power step)) (Z.of_nat length)))).
  intros stride. generalize ((length - 1) / stride)%nat. intros n.
  destruct smooth_on eqn:smooth; [intros found; injection found as <- | easy].
  assert (inside : forall b, c <= b <= x \/ x <= b <= c -> b ∈ span).
  { intros b. apply between; [now apply hull_left |].
    replace x with (c + (x - c)) by ring. now apply hull_right, add_ok, series_range_ok. }
  assert (regular : forall b, c <= b <= x \/ x <= b <= c -> analytic_at f b).
  { intros. now apply (smooth_on_ok _ _ _ smooth), inside. }
  split; [apply regular; lra |]. destruct (taylor f c x n regular) as (b & ? & ->).
  apply (composed_ok _ _ _ _ _ _ _ (S n)); try easy; intros; apply derivative_ranges_ok; auto.
  apply regular. lra.
Qed.

Lemma unit_part_ok a x :
  expands a x -> exists u, expands (unit_part a) u /\ x = u * Rpower t (Q2R (first_power a)).
Proof.
  intros (u & ? & ->). exists u.
  split; [exists u; cbn [first_power unit_part]; now rewrite power_zero, Rmult_1_r | easy].
Qed.

Lemma series_raised_ok length r a x s :
  expands a x -> series_raised length r a = Some s -> 0 < x /\ expands s (Rpower x (Q2R r)).
Proof.
  intros (u & value & ->)%unit_part_ok. unfold series_raised.
  destruct composition as [b|] eqn:found; [intros [= <-] | easy].
  apply (composition_ok _ _ _ _ _ value) in found as (positive & w & result & raised).
  assert (0 < Rpower t (Q2R (first_power a))) by apply exp_pos.
  split; [now apply Rmult_lt_0_compat |].
  apply (expands_as _ _ _ (normal_ok _ _ _ result)). cbn [analytic_value] in raised.
  rewrite <- Rpower_mult_distr, raised, Q2R_plus, Q2R_mult, Rpower_plus, Rpower_mult by easy. ring.
Qed.

Lemma series_sign_ok a x up : expands a x -> sign_of (summed (terms a)) = Some up -> signed up x.
Proof.
  intros (u & inside%summed_ok & ->) sign%(fun found => sign_of_ok _ _ _ found inside).
  assert (0 < Rpower t (Q2R (first_power a))) by apply exp_pos. destruct up; simpl in *; nra.
Qed.

End Series.
