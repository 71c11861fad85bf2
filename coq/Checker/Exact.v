(** Arithmetic with rational ends, which decides ties. Rounding starts only at an irrational value
    or at a long rational. *)

From Interval Require Import Xreal Specific_ops.
From Rkz.Checker Require Import Arithmetic Rounded.

(** A lower bound, or none. An interval is a lower bound on [a] and one on [- a], so that each
    argument about an end is made once. *)
Definition floor := option Q.
Definition above (l : floor) (a : R) := match l with Some l => Q2R l <= a | None => True end.
Definition range := (floor * floor)%type.
Definition within (a : R) (A : range) := above (fst A) a /\ above (snd A) (- a).

Definition flip (A : range) : range := (snd A, fst A).
Definition single (q : Q) : range := (Some q, Some (- q)%Q).

Lemma flip_ok a A : within a A -> within (- a) (flip A).
Proof. intros []. split; simpl; now rewrite ?Ropp_involutive. Qed.

Lemma single_ok q : within (Q2R q) (single q).
Proof. split; simpl; rewrite ?Q2R_opp; lra. Qed.

Ltac compare_rationals :=
  repeat match goal with |- context [Qle_bool ?p ?q] => destruct (Qle_bool_spec p q) end;
  rewrite ?Q2R_int in *.

Definition lesser (k l : floor) := do p <- k; do q <- l; Some (if Qle_bool p q then p else q).

Definition greater (k l : floor) :=
  match k, l with
  | Some p, Some q => Some (if Qle_bool p q then q else p)
  | None, other | other, None => other
  end.

Lemma lesser_ok k l a : above k a \/ above l a -> above (lesser k l) a.
Proof. destruct k, l; simpl; try easy. compare_rationals; lra. Qed.

Lemma greater_ok k l a : above k a -> above l a -> above (greater k l) a.
Proof. destruct k, l; simpl; try easy. compare_rationals; lra. Qed.

Definition nonneg (l : floor) := match l with Some q => Qle_bool 0 q | None => false end.

Lemma nonneg_ok l a : nonneg l = true -> above l a -> 0 <= a.
Proof. destruct l; simpl; [compare_rationals; [lra |] |]; easy. Qed.

Definition overlap (A B : range) : range := (greater (fst A) (fst B), greater (snd A) (snd B)).

Lemma overlap_ok a A B : within a A -> within a B -> within a (overlap A B).
Proof. intros [] []. split; now apply greater_ok. Qed.

Section Precision.
(** What is rounded keeps [bits] bits. A rational is long if it has more than [exact_bits]. *)
Variables bits exact_bits : positive.
Let floats := rounded bits.
Local Existing Instance floats.

Definition to_floats (A : range) : interval :=
  let ray l := match l with Some q => upward (of_Q q) | None => whole end in
  meet (ray (fst A)) (neg (ray (snd A))).

Lemma to_floats_ok a A : within a A -> a ∈ to_floats A.
Proof.
  assert (ray : forall l a, above l a ->
    a ∈ match l with Some q => upward (of_Q q) | None => whole end).
  { intros [q|] ? ?; eauto using upward_ok, of_Q_ok, whole_ok. }
  intros []. apply meet_ok; [auto |]. rewrite <- (Ropp_involutive a). auto using neg_ok.
Qed.

(** A float with a huge exponent is not written out. *)
Definition floor_of_floats (A : interval) : floor :=
  match A with
  | Float.Ibnd (Float m e as f) _ =>
      if (Z.abs e <=? 2 ^ 17)%Z then Some (Qred (float_to_Q f)) else None
  | _ => None
  end.

Lemma floor_of_floats_ok a A : a ∈ A -> above (floor_of_floats A) a.
Proof.
  destruct A as [| [| m e] u]; try easy. unfold floor_of_floats. destruct Z.leb; [| easy].
  intros inside. change (Interval.contains
    (Interval.Ibnd (Floats.toX (Float m e)) (Floats.toX u)) (Xreal a)) in inside.
  rewrite float_to_Q_ok in inside. unfold above. rewrite Q2R_reduced. apply inside.
Qed.

Definition of_floats (A : interval) : range := (floor_of_floats A, floor_of_floats (neg A)).

Lemma of_floats_ok a A : a ∈ A -> within a (of_floats A).
Proof. split; apply floor_of_floats_ok; auto using neg_ok. Qed.

Definition shorten (q : Q) : floor :=
  let q := Qred q in
  if (Z.log2 (Z.abs (Qnum q)) + Z.log2 (Zpos (Qden q)) <=? Zpos exact_bits)%Z then Some q
  else floor_of_floats (of_Q q).

Lemma shorten_ok q a : Q2R q <= a -> above (shorten q) a.
Proof.
  rewrite <- Q2R_reduced. unfold shorten. destruct Z.leb; [easy |].
  generalize (floor_of_floats_ok _ _ (of_Q_ok (Qred q))).
  destruct floor_of_floats; unfold above; lra.
Qed.

Definition plus (k l : floor) := do p <- k; do q <- l; shorten (p + q).

Lemma plus_ok k l a b : above k a -> above l b -> above (plus k l) (a + b).
Proof. destruct k, l; try easy. intros. apply shorten_ok. rewrite Q2R_plus. simpl in *. lra. Qed.

(** A lower bound on [q * b]. Zero times an unbounded interval is zero. *)
Definition scaled (q : Q) (B : range) : floor :=
  if Qle_bool 0 q then if Qle_bool q 0 then Some 0%Q else do l <- fst B; shorten (q * l)
  else do l <- snd B; shorten (- q * l).

Lemma scaled_ok q b B c : within b B -> Q2R q * b <= c -> above (scaled q B) c.
Proof.
  destruct B as [l h]. intros [low high] ?. unfold scaled. simpl in *. compare_rationals.
  - simpl. rewrite Q2R_int. replace (Q2R q) with 0 in * by lra. lra.
  - destruct l; [| easy]. apply shorten_ok. rewrite Q2R_mult. simpl in low. nra.
  - destruct h; [| easy]. apply shorten_ok. rewrite Q2R_mult, Q2R_opp. simpl in high. nra.
Qed.

Definition least_product (A B : range) : floor :=
  let from (l : floor) B := do q <- l; scaled q B in
  if nonneg (fst B) then if nonneg (snd B) then Some 0%Q else from (fst A) B
  else if nonneg (snd B) then from (snd A) (flip B)
  else lesser (from (fst A) B) (from (snd A) (flip B)).

Lemma least_product_ok a b A B : within a A -> within b B -> above (least_product A B) (a * b).
Proof.
  intros [low high] inside.
  assert (rising : 0 <= b -> above (do q <- fst A; scaled q B) (a * b)).
  { destruct (fst A); [| easy]. intros. apply (scaled_ok _ b); [easy | simpl in low; nra]. }
  assert (falling : 0 <= - b -> above (do q <- snd A; scaled q (flip B)) (a * b)).
  { destruct (snd A); [| easy]. intros.
    apply (scaled_ok _ (- b)); [now apply flip_ok | simpl in high; nra]. }
  generalize (fun test => nonneg_ok _ _ test (proj1 inside)).
  generalize (fun test => nonneg_ok _ _ test (proj2 inside)).
  unfold least_product. destruct (nonneg (fst B)), (nonneg (snd B)); intros down up; auto.
  - specialize (up eq_refl). specialize (down eq_refl). simpl. rewrite Q2R_int.
    replace b with 0; lra.
  - apply lesser_ok. destruct (Rle_dec 0 b); [left; apply rising | right; apply falling]; lra.
Qed.

Definition times (A B : range) : range := (least_product A B, least_product (flip A) B).

Lemma times_ok a b A B : within a A -> within b B -> within (a * b) (times A B).
Proof. split; simpl; rewrite ?Ropp_mult_distr_l; auto using least_product_ok, flip_ok. Qed.

Definition magnitude (A : range) : range :=
  (greater (Some 0%Q) (greater (fst A) (snd A)), lesser (fst A) (snd A)).

Lemma magnitude_ok a A : within a A -> within (Rabs a) (magnitude A).
Proof.
  destruct A as [l h]. intros [low high]. split; cbn [fst snd magnitude] in *.
  - repeat apply greater_ok; [| destruct l | destruct h]; simpl in *; rewrite ?Q2R_int;
      try easy; split_Rabs; lra.
  - apply lesser_ok. split_Rabs; rewrite ?Ropp_involutive; auto.
Qed.

Fixpoint repeated (A : range) (n : positive) : range :=
  match n with
  | 1 => A
  | m~0 => let B := repeated A m in times B B
  | m~1 => let B := repeated A m in times A (times B B)
  end%positive.

Lemma repeated_ok a A n : within a A -> within (a ^ Pos.to_nat n) (repeated A n).
Proof.
  intros inside. induction n; rewrite ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO; simpl;
    rewrite ?Nat.add_0_r, ?pow_add, ?Rmult_1_r; auto using times_ok.
Qed.

Lemma odd_power_neg a n : (- a) ^ Pos.to_nat n~1 = - a ^ Pos.to_nat n~1.
Proof.
  rewrite Pos2Nat.inj_xI, <- !tech_pow_Rmult, !pow_mult.
  replace ((- a) ^ 2) with (a ^ 2); ring.
Qed.

Lemma odd_power_rises a b n : a <= b -> a ^ Pos.to_nat n~1 <= b ^ Pos.to_nat n~1.
Proof.
  generalize (odd_power_neg a n) (odd_power_neg b n). generalize (Pos.to_nat n~1). intros k ? ? ?.
  generalize (pow_incr a b k) (pow_incr (- b) (- a) k) (pow_le b k) (pow_le (- a) k). lra.
Qed.

Definition raised (A : range) (n : positive) : range :=
  let at_end (l : floor) := do q <- l; fst (repeated (single q) n) in
  match n with
  | xI _ => (at_end (fst A), at_end (snd A))
  | xO _ => repeated (magnitude A) n
  | xH => A
  end.

Lemma raised_ok a A n : within a A -> within (a ^ Pos.to_nat n) (raised A n).
Proof.
  intros inside. destruct n.
  - assert (at_end : forall l a, above l a ->
      above (do q <- l; fst (repeated (single q) n~1)) (a ^ Pos.to_nat n~1)).
    { intros [q|] b; [| easy]. intros rises%(odd_power_rises _ _ n).
      destruct (repeated_ok _ _ n~1 (single_ok q)) as [low _].
      destruct (fst _); [unfold above in *; lra | easy]. }
    split; [| rewrite <- odd_power_neg]; apply at_end, inside.
  - replace (a ^ _) with (Rabs a ^ Pos.to_nat n~0); [now apply repeated_ok, magnitude_ok |].
    now rewrite Pos2Nat.inj_xO, !pow_mult, pow2_abs.
  - simpl. now rewrite Rmult_1_r.
Qed.

Definition invert_positive (A : range) : range :=
  (match snd A with Some h => if Qle_bool 0 h then None else Some (/ - h)%Q | None => Some 0%Q end,
   do l <- fst A; if Qle_bool l 0 then None else Some (- / l)%Q).

Lemma invert_positive_ok a A : 0 < a -> within a A -> within (/ a) (invert_positive A).
Proof.
  destruct A as [l h]. intros positive [low high]. split; simpl in *.
  - destruct h; compare_rationals; simpl in *; [easy | |].
    + rewrite Q2R_inverse; rewrite Q2R_opp; [apply Rinv_le_contravar |]; lra.
    + rewrite Q2R_int. now apply Rlt_le, Rinv_0_lt_compat.
  - destruct l; compare_rationals; simpl in *; try easy.
    rewrite Q2R_opp, Q2R_inverse by lra. now apply Ropp_le_contravar, Rinv_le_contravar.
Qed.

Definition invert (A : range) : range :=
  if nonneg (fst A) then invert_positive A
  else if nonneg (snd A) then flip (invert_positive (flip A))
  else (None, None).

Lemma invert_ok a A : a <> 0 -> within a A -> within (/ a) (invert A).
Proof.
  intros nonzero inside. unfold invert.
  destruct (nonneg (fst A)) eqn:up; [| destruct (nonneg (snd A)) eqn:down; [| easy]].
  - apply invert_positive_ok; [| easy]. generalize (nonneg_ok _ _ up (proj1 inside)). lra.
  - replace (/ a) with (- / - a) by now field.
    apply flip_ok, invert_positive_ok; [| now apply flip_ok].
    generalize (nonneg_ok _ _ down (proj2 inside)). lra.
Qed.

Definition exact_root (q : Q) : option Q :=
  let r := Z.sqrt (Qnum q) # Pos.sqrt (Qden q) in
  if Qle_bool 0 r && Qeq_bool (r * r) q then Some r else None.

Lemma exact_root_ok q r : exact_root q = Some r -> Q2R r = sqrt (Q2R q).
Proof.
  unfold exact_root. generalize (Z.sqrt (Qnum q) # Pos.sqrt (Qden q)). intros s.
  compare_rationals; [| easy]. destruct Qeq_bool eqn:squares; [intros [= <-] | easy].
  apply Qeq_bool_eq, Qeq_eqR in squares. now rewrite <- squares, Q2R_mult, sqrt_square.
Qed.

Definition square_root (A : range) : range :=
  overlap (of_floats (root (to_floats A)))
    (do l <- fst A; exact_root l, do h <- snd A; option_map Qopp (exact_root (- h))).

Lemma square_root_ok a A : 0 <= a -> within a A -> within (sqrt a) (square_root A).
Proof.
  intros ? inside. apply overlap_ok; [now apply of_floats_ok, root_ok, to_floats_ok |].
  destruct A as [l h], inside as [low high]. split; cbn [fst snd] in *.
  - destruct l; [| easy]. destruct exact_root eqn:found; [| easy].
    simpl. rewrite (exact_root_ok _ _ found). now apply sqrt_le_1_alt.
  - destruct h; [| easy]. destruct exact_root eqn:found; [| easy]. simpl in *.
    rewrite Q2R_opp, (exact_root_ok _ _ found), Q2R_opp.
    apply Ropp_le_contravar, sqrt_le_1_alt. lra.
Qed.

Definition crossed (A : range) :=
  match A with (Some l, Some h) => negb (Qle_bool l (- h)) | _ => false end.

Definition positive_floor (l : floor) :=
  match l with Some q => negb (Qle_bool q 0) | _ => false end.

#[refine] Instance exact : arithmetic := {|
  interval := range;
  member := within;
  whole := (None, None);
  of_Q q := single (Qred q);
  pi_range := of_floats pi_range;
  neg := flip;
  add A B := (plus (fst A) (fst B), plus (snd A) (snd B));
  mul := times;
  recip := invert;
  root := square_root;
  absolute := magnitude;
  power := raised;
  elementary_range f A := of_floats (elementary_range f (to_floats A));
  hull A B := (lesser (fst A) (fst B), lesser (snd A) (snd B));
  meet := overlap;
  upward A := (fst A, None);
  lower_end A := option_map single (fst A);
  is_empty := crossed;
  is_nonneg A := nonneg (fst A);
  is_pos A := positive_floor (fst A);
  neg_ok := flip_ok;
  mul_ok := times_ok;
  recip_ok := invert_ok;
  root_ok := square_root_ok;
  absolute_ok := magnitude_ok;
  power_ok := raised_ok;
  meet_ok := overlap_ok;
|}.
Proof.
  - abstract (intros [[l|] [h|]] a b c; unfold within; simpl; lra).
  - abstract easy.
  - abstract (intros q; rewrite <- Q2R_reduced; apply single_ok).
  - abstract (apply of_floats_ok, (@pi_ok floats)).
  - abstract (intros a b A B [] []; split; simpl; rewrite ?Ropp_plus_distr; now apply plus_ok).
  - abstract (intros; now apply of_floats_ok, (@elementary_ok floats), to_floats_ok).
  - abstract (intros a A B []; split; apply lesser_ok; auto).
  - abstract (intros a A B []; split; apply lesser_ok; auto).
  - abstract (intros a b [[l|] h] [low _] ?; split; simpl in *; try easy; lra).
  - abstract (intros [[l|] h] L; [intros [= <-] | easy];
      exists (Q2R l); split; [apply single_ok | now intros a []]).
  - abstract (intros a [[l|] [h|]] []; simpl in *; try easy;
      compare_rationals; [easy | rewrite Q2R_opp in *; lra]).
  - abstract (intros a A test []; eauto using nonneg_ok).
  - abstract (intros a [[l|] h]; unfold within; simpl; [compare_rationals; [easy | lra] | easy]).
Defined.

End Precision.
