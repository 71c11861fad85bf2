(** What the rules need of interval arithmetic. Every instance is sound; they differ in speed and
    in whether they decide ties. *)

From Rkz.Checker Require Export Prelude.

(** The transcendental functions that an arithmetic must enclose. *)
Inductive elementary := Exp | Log | Sin | Cos | Atan.

Definition elementary_value (f : elementary) : R -> R :=
  match f with Exp => exp | Log => ln | Sin => sin | Cos => cos | Atan => atan end.

Definition elementary_domain (f : elementary) (a : R) : Prop :=
  match f with Log => 0 < a | _ => True end.

Reserved Notation "a ∈ A" (at level 70).

Class arithmetic := {
  interval : Type;
  member : R -> interval -> Prop where "a ∈ A" := (member a A);

  whole : interval;
  of_Q : Q -> interval;
  pi_range : interval;
  neg : interval -> interval;
  add : interval -> interval -> interval;
  mul : interval -> interval -> interval;
  recip : interval -> interval;
  root : interval -> interval;
  absolute : interval -> interval;
  power : interval -> positive -> interval;
  elementary_range : elementary -> interval -> interval;
  hull : interval -> interval -> interval;
  meet : interval -> interval -> interval;
  upward : interval -> interval;
  lower_end : interval -> option interval;
  is_empty : interval -> bool;
  is_nonneg : interval -> bool;
  is_pos : interval -> bool;

  connected : forall A a b c, a ∈ A -> c ∈ A -> a <= b <= c -> b ∈ A;
  whole_ok : forall a, a ∈ whole;
  of_Q_ok : forall q, Q2R q ∈ of_Q q;
  pi_ok : PI ∈ pi_range;
  neg_ok : forall a A, a ∈ A -> - a ∈ neg A;
  add_ok : forall a b A B, a ∈ A -> b ∈ B -> a + b ∈ add A B;
  mul_ok : forall a b A B, a ∈ A -> b ∈ B -> a * b ∈ mul A B;
  recip_ok : forall a A, a <> 0 -> a ∈ A -> / a ∈ recip A;
  root_ok : forall a A, 0 <= a -> a ∈ A -> sqrt a ∈ root A;
  absolute_ok : forall a A, a ∈ A -> Rabs a ∈ absolute A;
  power_ok : forall a A n, a ∈ A -> a ^ Pos.to_nat n ∈ power A n;
  elementary_ok : forall f a A,
    elementary_domain f a -> a ∈ A -> elementary_value f a ∈ elementary_range f A;
  hull_left : forall a A B, a ∈ A -> a ∈ hull A B;
  hull_right : forall a A B, a ∈ B -> a ∈ hull A B;
  meet_ok : forall a A B, a ∈ A -> a ∈ B -> a ∈ meet A B;
  upward_ok : forall a b A, a ∈ A -> a <= b -> b ∈ upward A;
  lower_end_ok : forall A L, lower_end A = Some L ->
    exists l, l ∈ L /\ forall a, a ∈ A -> l <= a;
  is_empty_ok : forall a A, a ∈ A -> is_empty A = false;
  is_nonneg_ok : forall a A, is_nonneg A = true -> a ∈ A -> 0 <= a;
  is_pos_ok : forall a A, is_pos A = true -> a ∈ A -> 0 < a;
}.

Notation "a ∈ A" := (member a A).

(** [auto with enclosure] shows that a term lies in the same term over intervals. *)
Create HintDb enclosure.
#[export] Hint Resolve whole_ok of_Q_ok pi_ok neg_ok add_ok mul_ok recip_ok root_ok absolute_ok
  power_ok hull_left hull_right meet_ok : enclosure.

Section Derived.
Context {arith : arithmetic}.

Definition zero := of_Q 0.
Definition one := of_Q 1.
Definition sub A B := add A (neg B).
Definition square A := power A 2.
Definition downward A := neg (upward (neg A)).
Definition upper_end A := option_map neg (lower_end (neg A)).
Definition is_nonpos A := is_nonneg (neg A).
Definition is_neg A := is_pos (neg A).
Definition is_nonzero A := is_pos A || is_neg A.
Definition maximum A B := meet (hull A B) (meet (upward A) (upward B)).
Definition norm A B := root (add (square A) (square B)).

(** One number, and where it can be, an end of [A]. *)
Definition some_point A :=
  match lower_end A, upper_end A with Some P, _ | None, Some P => P | None, None => zero end.

Lemma of_Z_ok z : IZR z ∈ of_Q (inject_Z z).
Proof. replace (IZR z) with (Q2R (inject_Z z)) by (unfold Q2R; simpl; lra). apply of_Q_ok. Qed.

Lemma zero_ok : 0 ∈ zero.
Proof. apply (of_Z_ok 0). Qed.

Lemma one_ok : 1 ∈ one.
Proof. apply (of_Z_ok 1). Qed.

Lemma minus_one_ok : -1 ∈ neg one.
Proof. exact (neg_ok _ _ one_ok). Qed.

Lemma sub_ok a b A B : a ∈ A -> b ∈ B -> a - b ∈ sub A B.
Proof. unfold sub, Rminus. auto with enclosure. Qed.

Lemma square_ok a A : a ∈ A -> a ^ 2 ∈ square A.
Proof. apply (power_ok a A 2). Qed.

Lemma downward_ok a b A : a ∈ A -> b <= a -> b ∈ downward A.
Proof.
  intros inside below. rewrite <- (Ropp_involutive b).
  apply neg_ok, (upward_ok (- a)); [now apply neg_ok | lra].
Qed.

Lemma upper_end_ok A H : upper_end A = Some H -> exists h, h ∈ H /\ forall a, a ∈ A -> a <= h.
Proof.
  unfold upper_end. destruct lower_end as [L|] eqn:found; [intros [= <-] | easy].
  destruct (lower_end_ok _ _ found) as (l & inside & least).
  exists (- l). split; [now apply neg_ok |]. intros a m%neg_ok%least. lra.
Qed.

Lemma is_nonpos_ok a A : is_nonpos A = true -> a ∈ A -> a <= 0.
Proof. intros test m%neg_ok%(is_nonneg_ok _ _ test). lra. Qed.

Lemma is_neg_ok a A : is_neg A = true -> a ∈ A -> a < 0.
Proof. intros test m%neg_ok%(is_pos_ok _ _ test). lra. Qed.

Lemma is_nonzero_ok a A : is_nonzero A = true -> a ∈ A -> a <> 0.
Proof.
  intros [test | test]%orb_prop m.
  - apply (is_pos_ok _ _ test) in m. lra.
  - apply (is_neg_ok _ _ test) in m. lra.
Qed.

Lemma maximum_ok a b A B : a ∈ A -> b ∈ B -> Rmax a b ∈ maximum A B.
Proof.
  intros. repeat apply meet_ok.
  - apply Rmax_case; auto with enclosure.
  - eauto using upward_ok, Rmax_l.
  - eauto using upward_ok, Rmax_r.
Qed.

Lemma norm_ok a b A B : a ∈ A -> b ∈ B -> sqrt (a ^ 2 + b ^ 2) ∈ norm A B.
Proof. intros. apply root_ok; [nra | auto using add_ok, square_ok]. Qed.

Lemma some_point_ok A : exists p, p ∈ some_point A.
Proof.
  unfold some_point. destruct (lower_end A) eqn:lower; [| destruct (upper_end A) eqn:upper].
  - destruct (lower_end_ok _ _ lower) as (l & ? & _). eauto.
  - destruct (upper_end_ok _ _ upper) as (h & ? & _). eauto.
  - eauto using zero_ok.
Qed.

Definition sign_of (A : interval) :=
  if is_nonneg A then Some true else if is_nonpos A then Some false else None.

Definition signed (up : bool) (a : R) := if up then 0 <= a else a <= 0.

Lemma sign_of_ok A up a : sign_of A = Some up -> a ∈ A -> signed up a.
Proof.
  unfold sign_of. destruct is_nonneg eqn:?; [| destruct is_nonpos eqn:?; [| easy]];
    intros [= <-] ?; simpl; eauto using is_nonneg_ok, is_nonpos_ok.
Qed.

Lemma between a b c A : a ∈ A -> c ∈ A -> a <= b <= c \/ c <= b <= a -> b ∈ A.
Proof. intros ? ? [|]; eauto using connected. Qed.

End Derived.

#[export] Hint Resolve zero_ok one_ok minus_one_ok sub_ok square_ok maximum_ok norm_ok : enclosure.

(** Turns each passed test of a sign into a fact about each known member of its interval. *)
Ltac note_sign lemma a A test m :=
  let fact := constr:(lemma _ a A test m) in
  let statement := type of fact in
  lazymatch goal with _ : statement |- _ => fail | _ => pose proof fact end.

Ltac signs :=
  repeat match goal with
  | test : is_nonneg ?A = true, m : ?a ∈ ?A |- _ => note_sign @is_nonneg_ok a A test m
  | test : is_nonpos ?A = true, m : ?a ∈ ?A |- _ => note_sign @is_nonpos_ok a A test m
  | test : is_pos ?A = true, m : ?a ∈ ?A |- _ => note_sign @is_pos_ok a A test m
  | test : is_neg ?A = true, m : ?a ∈ ?A |- _ => note_sign @is_neg_ok a A test m
  | test : is_nonzero ?A = true, m : ?a ∈ ?A |- _ => note_sign @is_nonzero_ok a A test m
  end.
