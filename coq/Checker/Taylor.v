(** The rule [taylor]: each node as a series in the distance [t] from one face of the box. At an
    infinite end, [t] is the reciprocal of the variable's size. *)

From Coq Require Import FMapPositive.
From Rkz.Checker Require Export Series Box Prune.

Record expansion := Expansion {
  failing_fact : nat;
  along_variable : nat;
  at_upper_end : bool;
  (** One less than the number of terms that are kept. *)
  last_term : nat;
  tame_logs : bool;
}.

Definition end_of (b : box) (e : expansion) :=
  (if at_upper_end e then snd else fst) (side_of b (along_variable e)).

Section Taylor.
Context {arith : arithmetic}.

Section Operations.
Variables (T : interval) (length : nat) (tame : bool).

Definition negated_series := scaled (neg one).
Definition sign_of_series (a : series) := sign_of (summed T (terms a)).
Definition with_sign (up : bool) (a : series) := if up then a else negated_series a.
Definition terms_kept := Pos.of_succ_nat length.

(** For [t <= 1], [t ^ (1 / n) * ln t] lies between [- n] and 0. *)
Definition log_of_t :=
  if tame && is_nonpos (log_range T)
  then normal (-1 # terms_kept) [hull (neg (of_Q (Zpos terms_kept # 1))) zero]
  else constant_series (log_range T).

Fixpoint factorial (n : nat) : positive :=
  match n with O => 1 | S m => Pos.of_succ_nat m * factorial m end.

(** For [y > 0], [y ^ n / exp y] lies between 0 and the factorial of [n]. *)
Definition exp_far_out (a : series) :=
  let n := Zpos terms_kept # 1 in
  do up <- sign_of_series a;
  do b <- series_raised T length (if up : bool then n else - n) (with_sign up a);
  Some (scaled (if up then upward (of_Q (1 # factorial (S length)))
                else hull zero (of_Q (Zpos (factorial (S length)) # 1))) b).

Definition unary_series (f : unary) (a : series) : option series :=
  match f with
  | Power n => Some (series_power T length a n)
  | Reciprocal =>
      let up := negb (is_neg (summed T (terms a))) in
      do b <- series_raised T length (-1) (with_sign up a); Some (with_sign up b)
  | Root => series_raised T length (1 # 2) a
  | Abs => do up <- sign_of_series a; Some (with_sign up a)
  | Fraction p q => series_raised T length (Zpos p # q) a
  | Elementary Log =>
      do b <- composition T length (Transcendental Log) (unit_part a);
      Some (series_sum T length b (scaled (of_Q (first_power a)) log_of_t))
  | Elementary Exp =>
      if Qle_bool 0 (first_power a) then composition T length (Transcendental Exp) a
      else exp_far_out a
  | Elementary f => composition T length (Transcendental f) a
  | Asin => composition T length InverseSine a
  | Acos => composition T length InverseCosine a
  end.

Definition binary_series (f : binary) (a b : series) : option series :=
  match f with
  | Product => Some (series_product T length a b)
  | Norm =>
      series_raised T length (1 # 2)
        (series_sum T length (series_power T length a 2) (series_power T length b 2))
  | Max =>
      do up <- sign_of_series (series_sum T length a (negated_series b));
        Some (if up : bool then a else b)
  end.

(** The series of the nodes in which the variable occurs. Another is constant. *)
Variables (r : ranges) (variable : nat) (own : series).

Definition series_of (known : PositiveMap.t series) (n : node) :=
  match PositiveMap.find n known with Some s => s | None => constant_series (range_of r n) end.

(** Where there is no series to be had, the operation on its operands' ranges is one. *)
Definition op_series (known : PositiveMap.t series) (n : node) (o : op interval) :=
  let range a := meet (series_range T (series_of known a)) (range_of r a) in
  let or_range found V := match found with Some s => s | None => constant_series (V tt) end in
  match o with
  | Input i => if (i =? variable)%nat then own else constant_series (range_of r n)
  | Sum c terms =>
      fold_left (fun sum '(K, a) => series_sum T length sum (scaled K (series_of known a))) terms
        (constant_series c)
  | Unary f a => or_range (unary_series f (series_of known a)) (fun _ => unary_range f (range a))
  | Binary f a b =>
      or_range (binary_series f (series_of known a) (series_of known b))
        (fun _ => binary_range f (range a) (range b))
  | If _ _ _ => constant_series (range_of r n)
  end.

Fixpoint expand_tape (t : tape interval) : PositiveMap.t series :=
  match t with
  | [] => PositiveMap.empty _
  | (n, o) :: rest =>
      let known := expand_tape rest in
      let moves :=
        match o with
        | Input i => (i =? variable)%nat
        | _ => existsb (fun a => PositiveMap.mem a known) (operands o)
        end in
      if moves then PositiveMap.add n (op_series known n o) known else known
  end.

Definition fails_by_series (t : tape interval) (f : fact interval) :=
  let excess :=
    series_sum T length (series_of (expand_tape t) (subject f)) (constant_series (neg (bound f))) in
  is_positive_if (negb (strict f)) (summed T (terms (with_sign (negb (at_least f)) excess))).

Variable t : R.
Hypotheses (t_positive : 0 < t) (t_inside : t ∈ T).
Notation expands := (expands t).

Lemma with_sign_ok up a x : expands a x -> expands (with_sign up a) (if up then x else - x).
Proof.
  destruct up; [easy |]. intros value%(scaled_ok t t_positive _ _ _ _ minus_one_ok).
  apply (expands_as _ _ _ _ value). ring.
Qed.

Lemma terms_kept_ok : IZR (Zpos terms_kept) = INR (S length).
Proof. unfold terms_kept. now rewrite INR_IZR_INZ. Qed.

Lemma log_of_t_ok : expands log_of_t (ln t).
Proof.
  pose proof (log_range_ok _ _ t_positive t_inside). unfold log_of_t.
  destruct andb eqn:tests; [split_tests; signs | now apply constant_series_ok].
  pose proof (of_Z_ok (Zpos terms_kept)) as count.
  assert (0 < IZR (Zpos terms_kept)) by now apply IZR_lt.
  set (n := IZR (Zpos terms_kept)) in *. set (s := ln t / n).
  assert (small : - n <= ln t * exp s <= 0).
  { pose proof (exp_pos s). pose proof (exp_ineq1_le (- s)) as above. rewrite exp_Ropp in above.
    assert (exp s * / exp s = 1) by (field; lra). assert (-1 <= s * exp s) by nra.
    split; [replace (ln t) with (n * s) by (unfold s; field; lra) |]; nra. }
  eapply expands_as;
    [apply normal_ok, sums_one, (connected _ _ _ _) with (3 := small); auto with enclosure |].
  unfold Rpower. rewrite Rmult_assoc, <- exp_plus. replace (s + _) with 0; [rewrite exp_0; ring |].
  unfold s, Q2R. cbn [Qnum Qden]. fold n. lra.
Qed.

Lemma factorial_ok n : IZR (Zpos (factorial n)) = INR (Factorial.fact n).
Proof.
  induction n as [| n IH]; [easy |]. cbn [factorial].
  now rewrite fact_simpl, mult_INR, Pos2Z.inj_mul, mult_IZR, IH, (INR_IZR_INZ (S n)).
Qed.

Lemma exp_far_out_ok a x s : expands a x -> exp_far_out a = Some s -> expands s (exp x).
Proof.
  intros value. unfold exp_far_out. destruct sign_of_series as [up|]; [| easy].
  destruct series_raised as [b|] eqn:found; [| easy]. generalize (factorial_ok (S length)).
  generalize (factorial (S length)). intros f same [= <-]. pose proof (INR_fact_lt_0 (S length)).
  apply (series_raised_ok T t t_positive t_inside _ _ _ _ _ (with_sign_ok up _ _ value)) in found
    as [positive raised].
  pose proof (power_below_exp _ (S length) (Rlt_le _ _ positive)) as below.
  pose proof (pow_lt _ (S length) positive). rewrite <- same in *.
  destruct up; rewrite ?Q2R_opp, ?Rpower_Ropp, Q2R_int, terms_kept_ok, Rpower_pow in raised by easy.
  - replace (exp x) with (exp x / x ^ S length * x ^ S length) by (field; lra).
    apply scaled_ok; try easy. apply (upward_ok _ _ _ (of_Q_ok _)). unfold Q2R. cbn [Qnum Qden].
    apply Rmult_le_reg_r with (x ^ S length); [easy |]. unfold Rdiv in *.
    rewrite !Rmult_assoc, Rinv_l; lra.
  - replace (exp x) with (exp x * (- x) ^ S length * / (- x) ^ S length) by (field; lra).
    apply scaled_ok; try easy.
    apply (connected _ 0 _ (IZR (Zpos f)));
      auto using hull_right, (of_Z_ok (Zpos f)) with enclosure.
    pose proof (exp_pos x). split; [nra |].
    replace (IZR (Zpos f)) with (exp x * (exp (- x) * IZR (Zpos f)))
      by (rewrite exp_Ropp; field; lra).
    apply Rmult_le_compat_l; [lra |].
    apply Rmult_le_reg_r with (/ IZR (Zpos f)); [now apply Rinv_0_lt_compat |].
    rewrite Rmult_assoc, Rinv_r; lra.
Qed.

Lemma root_series_ok a x s :
  expands a x -> series_raised T length (1 # 2) a = Some s -> expands s (sqrt x).
Proof.
  intros value [? raised]%(series_raised_ok T t t_positive t_inside _ _ _ _ _ value).
  rewrite <- Rpower_sqrt by easy. apply (expands_as _ _ _ _ raised). f_equal. unfold Q2R.
  simpl. lra.
Qed.

Lemma unary_series_ok f a x s :
  expands a x -> unary_series f a = Some s -> expands s (unary_value f x).
Proof.
  intros value.
  pose proof (fun f s => composition_ok T t t_positive t_inside length f a x s value) as composes.
  destruct f as [| | | | [] | | |]; cbn [unary_series]; try now intros [_ ?]%composes.
  - intros [= <-]. now apply series_power_ok.
  - generalize (negb (is_neg (summed T (terms a)))). intros up.
    destruct series_raised eqn:found; [intros [= <-] | easy].
    apply (series_raised_ok T t t_positive t_inside _ _ _ _ _ (with_sign_ok up _ _ value)) in found
      as [? raised].
    apply (expands_as _ _ _ _ (with_sign_ok up _ _ raised)). rewrite Q2R_int.
    replace (-1) with (- (1)) by lra. rewrite Rpower_Ropp, Rpower_1 by easy. simpl.
    destruct up; field; lra.
  - now apply root_series_ok.
  - destruct sign_of_series as [up|] eqn:sign; [intros [= <-] | easy].
    apply (series_sign_ok T t t_inside _ _ _ value) in sign.
    apply (expands_as _ _ _ _ (with_sign_ok up _ _ value)).
    destruct up; simpl in *; split_Rabs; lra.
  - destruct Qle_bool; [now intros [_ ?]%composes | now apply exp_far_out_ok].
  - destruct (unit_part_ok t t_positive _ _ value) as (u & part & ->).
    destruct composition eqn:found in |- *; [intros [= <-] | easy].
    apply (composition_ok T t t_positive t_inside _ _ _ _ _ part) in found as [positive logarithm].
    simpl unary_value. rewrite ln_mult, ln_Rpower by (easy || apply exp_pos).
    apply series_sum_ok; auto using scaled_ok, of_Q_ok, log_of_t_ok.
  - intros [? ?]%(series_raised_ok T t t_positive t_inside _ _ _ _ _ value).
    cbn [unary_value]. unfold real_power. now destruct Rlt_dec.
Qed.

Lemma binary_series_ok f a b x y s :
  expands a x -> expands b y -> binary_series f a b = Some s -> expands s (binary_value f x y).
Proof.
  intros first second. destruct f; cbn [binary_series binary_value].
  - intros [= <-]. now apply series_product_ok.
  - apply root_series_ok, series_sum_ok; try easy;
      now apply (series_power_ok T t t_positive t_inside _ _ _ 2).
  - destruct sign_of_series as [up|] eqn:sign; [intros [= <-] | easy].
    apply (series_sign_ok T t t_inside _ (x + - y)) in sign;
      [| now apply series_sum_ok, (with_sign_ok false)].
    destruct up; simpl in sign; [now rewrite Rmax_left by lra | now rewrite Rmax_right by lra].
Qed.

Variables (x : point) (v : values).
Hypotheses (inside : in_ranges v r) (own_ok : expands own (x variable)).

Lemma op_series_ok known n o : (forall a, expands (series_of known a) (v a)) ->
  v n = op_value x v o -> op_defined v o -> expands (op_series known n (enclose_op o)) (v n).
Proof.
  intros earlier value defined. pose proof (constant_series_ok t t_positive _ _ (inside n)).
  assert (forall a, v a ∈ meet (series_range T (series_of known a)) (range_of r a)).
  { intros. now apply meet_ok, inside; apply (series_range_ok T t). }
  destruct o as [i | c terms | f a | f a b |]; cbn [op_series enclose_op]; try easy.
  - destruct (Nat.eqb_spec i variable) as [-> |]; [now rewrite value | easy].
  - rewrite value. cbn [op_value]. generalize (constant_series_ok t t_positive _ _ (of_Q_ok c)).
    generalize (constant_series (of_Q c)) (Q2R c). clear value defined.
    induction terms as [| [k a] rest IH]; simpl; intros sum s start; [now rewrite Rplus_0_r |].
    rewrite <- Rplus_assoc. apply IH, series_sum_ok; auto using scaled_ok, of_Q_ok.
  - rewrite value.
    destruct unary_series eqn:?; simpl;
      eauto using unary_series_ok, constant_series_ok, unary_range_ok.
  - rewrite value.
    destruct binary_series eqn:?; simpl;
      eauto using binary_series_ok, constant_series_ok, binary_range_ok.
Qed.

Lemma expand_tape_ok part : computes x v part -> all_defined v part ->
  forall a, expands (series_of (expand_tape (enclose_tape part)) a) (v a).
Proof.
  induction part as [| [n o] rest IH].
  - intros _ _ a. unfold series_of. simpl. rewrite PositiveMap.gempty. now apply constant_series_ok.
  - intros [value computed]%computes_tail [here defined]%all_defined_tail a.
    specialize (IH computed defined).
    cbn [expand_tape enclose_tape map].
    destruct (match enclose_op o with Input _ => _ | _ => _ end); [| apply IH].
    unfold series_of at 1. destruct (Pos.eq_dec a n) as [-> |].
    + rewrite PositiveMap.gss. now apply op_series_ok.
    + rewrite PositiveMap.gso by easy. apply IH.
Qed.

Lemma fails_by_series_ok part f : computes x v part -> all_defined v part ->
  fails_by_series (enclose_tape part) (enclose_fact f) = true -> ~ holds v f.
Proof.
  intros computed defined. unfold fails_by_series, holds, margin.
  cbn [enclose_fact at_least strict subject bound].
  set (s := with_sign _ _).
  assert (expands s (if negb (at_least f) then v (subject f) + - Q2R (bound f)
    else - (v (subject f) + - Q2R (bound f))))
    as (u & value%(summed_ok T t t_inside) & same).
  { apply with_sign_ok, series_sum_ok;
      auto using expand_tape_ok, constant_series_ok with enclosure. }
  intros sign%(fun test => is_positive_if_ok _ _ _ test value).
  assert (0 < Rpower t (Q2R (first_power s))) by apply exp_pos.
  destruct at_least, strict; simpl in *; nra.
Qed.

End Operations.

(** The range of [t], and the variable as a series in it. *)
Definition distance (b : box) (e : expansion) : option (interval * series) :=
  let X := enclose_side (side_of b (along_variable e)) in
  let outward := if at_upper_end e then one else neg one in
  match end_of b e with
  | Some c => Some (hull (absolute (sub X (of_Q c))) zero, normal 0 [of_Q c; neg outward])
  | None =>
      if is_pos (mul X outward) then Some (hull (recip (mul X outward)) zero, normal (-1) [outward])
      else None
  end.

Lemma distance_ok b e x T own : in_box b x -> distance b e = Some (T, own) ->
  option_map Q2R (end_of b e) <> Some (x (along_variable e)) ->
  exists t, 0 < t /\ t ∈ T /\ expands t own (x (along_variable e)).
Proof.
  intros inside. specialize (inside (along_variable e)).
  pose proof (enclose_side_ok _ _ inside) as enclosed.
  unfold distance. set (a := x _) in *. pose (sign := if at_upper_end e then 1 else -1).
  set (outward := if at_upper_end e then one else _).
  assert (sign ∈ outward) by (unfold sign, outward; destruct at_upper_end; auto with enclosure).
  destruct end_of as [c|] eqn:the_end.
  - intros [= <- <-] off. assert (a <> Q2R c) by (intros same; now rewrite same in off).
    assert (positive : 0 < Rabs (a - Q2R c)) by (split_Rabs; lra).
    exists (Rabs (a - Q2R c)). split; [easy |]. split; [auto with enclosure |]. eapply expands_as.
    + apply (normal_ok _ positive).
      eapply sums_cons; [apply of_Q_ok | apply sums_one, neg_ok; eassumption | easy].
    + rewrite power_zero by easy. unfold end_of, sign in *. destruct inside as [low high].
      destruct at_upper_end; [rewrite the_end in high | rewrite the_end in low]; split_Rabs; lra.
  - assert (a * sign ∈ mul (enclose_side (side_of b (along_variable e))) outward)
      by now apply mul_ok.
    destruct is_pos eqn:?; [intros [= <- <-] _ | easy]. signs.
    assert (positive : 0 < / (a * sign)) by now apply Rinv_0_lt_compat.
    exists (/ (a * sign)). split; [easy |]. split; [apply hull_left, recip_ok; [lra | easy] |].
    eapply expands_as; [apply (normal_ok _ positive), sums_one; eassumption |].
    rewrite Q2R_int. replace (-1) with (- (1)) by lra.
    rewrite Rpower_Ropp, Rpower_1, Rinv_inv by easy.
    unfold sign. destruct at_upper_end; lra.
Qed.

Definition by_taylor (p : problem Q) (b : box) (r : ranges) (e : expansion) :=
  match nth_error (facts p) (failing_fact e), distance b e with
  | Some f, Some (T, own) =>
      fails_by_series T (last_term e) (tame_logs e) r (along_variable e) own
        (enclose_tape (nodes (live (Problem (nodes p) [] [f])))) (enclose_fact f)
  | _, _ => false
  end.

(** Each solution lies on the face. *)
Theorem taylor_sound p b r e x v : in_box b x -> in_ranges v r -> by_taylor p b r e = true ->
  strong_solution p x v -> option_map Q2R (end_of b e) = Some (x (along_variable e)).
Proof.
  intros in_b inside passed [computed defined hold]. unfold by_taylor in passed.
  destruct (nth_error _ _) as [f|] eqn:listed, (distance b e) as [[T own]|] eqn:found; try easy.
  apply Classical_Prop.NNPP. intros (t & ? & ? & ?)%(distance_ok _ _ _ _ _ in_b found).
  apply nth_error_In, hold in listed. revert passed listed.
  apply (fails_by_series_ok _ _ _ _ _ _ t) with (x := x); try easy; intros n o ?%reached_incl;
    eauto.
Qed.

End Taylor.
