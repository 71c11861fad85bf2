(** Exact polynomials in the nodes of a tape, and their reduction. *)

From Rkz.Checker Require Export Tape.

(** [Horner n low high] is [low + n * high]. The operations keep later nodes outermost and drop a
    [high] that is zero, so that zero has one form. Soundness needs neither. *)
Inductive polynomial := Constant (c : Q) | Horner (n : node) (low high : polynomial).

Fixpoint evaluate (v : values) (p : polynomial) : R :=
  match p with
  | Constant c => Q2R c
  | Horner n low high => evaluate v low + v n * evaluate v high
  end.

Definition is_zero (p : polynomial) := match p with Constant (0 # _) => true | _ => false end.
Definition horner n low high := if is_zero high then low else Horner n low high.
Definition of_node n := Horner n (Constant 0) (Constant 1).

Fixpoint plus (p : polynomial) : polynomial -> polynomial :=
  fix plus_p q :=
    match p, q with
    | Constant a, Constant b => Constant (Qred (a + b))
    | Constant _, Horner m low high => Horner m (plus_p low) high
    | Horner n low high, Constant _ => Horner n (plus low q) high
    | Horner n low high, Horner m low' high' =>
        match (n ?= m)%positive with
        | Eq => horner n (plus low low') (plus high high')
        | Gt => Horner n (plus low q) high
        | Lt => Horner m (plus_p low') high'
        end
    end.

(** Applies a linear map to the parts that have no node later than [n]. *)
Fixpoint from_node (n : node) (f : polynomial -> polynomial) (p : polynomial) :=
  match p with
  | Horner m low high =>
      if (n <? m)%positive then horner m (from_node n f low) (from_node n f high) else f p
  | Constant _ => f p
  end.

Definition times_node n := from_node n (horner n (Constant 0)).

Fixpoint scale (c : Q) (p : polynomial) :=
  match p with
  | Constant a => Constant (Qred (c * a))
  | Horner n low high => horner n (scale c low) (scale c high)
  end.

Fixpoint times (p q : polynomial) :=
  match p with
  | Constant (0 # _) => p
  | Constant c => scale c q
  | Horner n low high => plus (times low q) (times_node n (times high q))
  end.

Fixpoint times_power (a : node) (k : nat) (p : polynomial) :=
  match k with O => p | S k => times_node a (times_power a k p) end.

Fixpoint of_terms (c : Q) (terms : list (Q * node)) :=
  match terms with
  | [] => Constant c
  | (k, a) :: rest => plus (scale k (of_node a)) (of_terms c rest)
  end.

(** * Writing a node out *)

(** Replaces [n] by [base]. *)
Fixpoint replace_node (n : node) (base p : polynomial) :=
  match p with
  | Horner m low high =>
      if (m =? n)%positive then plus low (times base (replace_node n base high)) else p
  | Constant _ => p
  end.

(** Replaces the square of [n] by [base]. *)
Fixpoint replace_square (n : node) (base p : polynomial) :=
  match p with
  | Horner m low (Horner k middle high) =>
      if (m =? n)%positive && (k =? n)%positive
      then plus (horner n low middle) (times base (replace_square n base high)) else p
  | _ => p
  end.

Fixpoint degree (n : node) (p : polynomial) : nat :=
  match p with
  | Horner m low high =>
      match (m ?= n)%positive with
      | Gt => Nat.max (degree n low) (degree n high)
      | Eq => S (degree n high)
      | Lt => O
      end
  | Constant _ => O
  end.

(** Multiplies by the power [d] of [a], where [n] is the reciprocal of [a]. *)
Fixpoint clear_reciprocal (n a : node) (d : nat) (p : polynomial) :=
  match d, p with
  | S e, Horner m low high =>
      if (m =? n)%positive then plus (times_power a d low) (clear_reciprocal n a e high)
      else times_power a d p
  | _, _ => times_power a d p
  end.

Definition write_out (n : node) (o : op Q) (p : polynomial) :=
  let raised a k := times_power a k (Constant 1) in
  let by_node base := from_node n (replace_node n base) p in
  let by_square base := from_node n (replace_square n base) p in
  match o with
  | Sum c terms => by_node (of_terms c terms)
  | Binary Product a b => by_node (times_node a (of_node b))
  | Unary (Power k) a => by_node (raised a (Pos.to_nat k))
  | Unary Root a => by_square (of_node a)
  | Unary Abs a => by_square (raised a 2%nat)
  | Binary Norm a b => by_square (plus (raised a 2%nat) (raised b 2%nat))
  | Unary Reciprocal a => from_node n (clear_reciprocal n a (degree n p)) p
  | _ => p
  end.

Fixpoint reduce (t : tape Q) (p : polynomial) :=
  match t with [] => p | (n, o) :: rest => reduce rest (write_out n o p) end.

Section Values.
Variable v : values.
Notation "⟦ p ⟧" := (evaluate v p).

Lemma is_zero_ok p : is_zero p = true -> ⟦p⟧ = 0.
Proof. destruct p as [[[] d] |]; try easy. intros _. apply Rmult_0_l. Qed.

Lemma horner_ok n low high : ⟦horner n low high⟧ = ⟦low⟧ + v n * ⟦high⟧.
Proof. unfold horner. destruct is_zero eqn:test; [rewrite (is_zero_ok _ test); ring | easy]. Qed.

Lemma of_node_ok n : ⟦of_node n⟧ = v n.
Proof. simpl. unfold Q2R. simpl. lra. Qed.

Lemma plus_ok p : forall q, ⟦plus p q⟧ = ⟦p⟧ + ⟦q⟧.
Proof.
  induction p as [a | n low IHlow high IHhigh]; induction q as [b | m low' IH high' _];
    cbn -[Qred] in *.
  - now rewrite Q2R_reduced, Q2R_plus.
  - rewrite IH. ring.
  - rewrite IHlow. simpl. ring.
  - destruct (Pos.compare_spec n m) as [-> | |]; rewrite ?horner_ok; cbn [evaluate];
      rewrite ?IH, ?IHlow, ?IHhigh; simpl; ring.
Qed.

Lemma from_node_ok n f k p : (forall q, ⟦f q⟧ = k * ⟦q⟧) -> ⟦from_node n f p⟧ = k * ⟦p⟧.
Proof.
  intros linear. induction p as [| m low IHlow high IHhigh]; cbn [from_node]; [easy |].
  destruct Pos.ltb; [| easy]. rewrite horner_ok, IHlow, IHhigh. simpl. ring.
Qed.

Lemma times_node_ok n p : ⟦times_node n p⟧ = v n * ⟦p⟧.
Proof. apply from_node_ok. intros q. rewrite horner_ok, is_zero_ok by easy. ring. Qed.

Lemma scale_ok c p : ⟦scale c p⟧ = Q2R c * ⟦p⟧.
Proof.
  induction p as [| n low IHlow high IHhigh]; cbn [scale evaluate].
  - now rewrite Q2R_reduced, Q2R_mult.
  - rewrite horner_ok, IHlow, IHhigh. ring.
Qed.

Lemma times_ok p q : ⟦times p q⟧ = ⟦p⟧ * ⟦q⟧.
Proof.
  induction p as [[[] d] | n low IHlow high IHhigh]; cbn [times]; try apply scale_ok.
  - rewrite is_zero_ok by easy. ring.
  - rewrite plus_ok, times_node_ok, IHlow, IHhigh. simpl. ring.
Qed.

Lemma times_power_ok a k p : ⟦times_power a k p⟧ = v a ^ k * ⟦p⟧.
Proof. induction k; simpl; rewrite ?times_node_ok, ?IHk; ring. Qed.

Lemma of_terms_ok c terms : ⟦of_terms c terms⟧ = Q2R c + combination terms v.
Proof.
  induction terms as [| [k a] rest IH]; cbn [of_terms combination]; [simpl; ring |].
  rewrite plus_ok, scale_ok, of_node_ok, IH. ring.
Qed.

Lemma replace_node_ok n base p : ⟦base⟧ = v n -> ⟦replace_node n base p⟧ = 1 * ⟦p⟧.
Proof.
  intros same. induction p as [| m low _ high IH]; cbn [replace_node]; [ring |].
  destruct (Pos.eqb_spec m n) as [-> |]; [| ring]. rewrite plus_ok, times_ok, IH, same. simpl. ring.
Qed.

Lemma replace_square_ok n base :
  ⟦base⟧ = v n ^ 2 -> forall p, ⟦replace_square n base p⟧ = 1 * ⟦p⟧.
Proof.
  intros same. fix IH 1. intros [| m low [| k middle high]]; cbn [replace_square]; try ring.
  destruct andb eqn:test; [| ring]. apply andb_prop in test as [->%Pos.eqb_eq ->%Pos.eqb_eq].
  rewrite plus_ok, times_ok, horner_ok, (IH high), same. simpl. ring.
Qed.

Lemma clear_reciprocal_ok n a d : v a <> 0 -> v n = / v a ->
  forall p, ⟦clear_reciprocal n a d p⟧ = v a ^ d * ⟦p⟧.
Proof.
  intros nonzero inverse.
  induction d as [| e IH]; intros [| m low high]; cbn [clear_reciprocal]; try apply times_power_ok.
  destruct (Pos.eqb_spec m n) as [-> |]; [| apply times_power_ok].
  rewrite plus_ok, times_power_ok, IH. simpl. rewrite inverse. now field.
Qed.

Lemma write_out_ok x n o p : v n = op_value x v o -> op_defined v o ->
  exists k, k <> 0 /\ ⟦write_out n o p⟧ = k * ⟦p⟧.
Proof.
  intros value defined. assert (unit : ⟦Constant 1⟧ = 1) by (simpl; unfold Q2R; simpl; lra).
  destruct o as [| | [] a | [] a b |]; cbn [write_out]; cbn -[pow] in value, defined.
  4: { exists (v a ^ degree n p). split; [now apply pow_nonzero |].
       now apply from_node_ok, clear_reciprocal_ok. }
  all: exists 1; split; [lra |]; try ring; apply from_node_ok; intros q.
  all: apply replace_node_ok || apply replace_square_ok.
  all: rewrite value, ?plus_ok, ?of_terms_ok, ?times_power_ok, ?times_node_ok, ?of_node_ok, ?unit.
  all: rewrite ?pow2_abs, ?pow2_sqrt by nra; ring.
Qed.

(** Reduction multiplies the value by numbers that are not zero. *)
Theorem reduce_ok x t : computes x v t -> all_defined v t ->
  forall p, is_zero (reduce t p) = true -> ⟦p⟧ = 0.
Proof.
  induction t as [| [n o] rest IH]; [intros _ _; apply is_zero_ok |].
  intros [value computed]%computes_tail [here defined]%all_defined_tail p.
  intros vanishes%(IH computed defined).
  destruct (write_out_ok x n o p value here) as (k & ? & same). rewrite same in vanishes.
  now apply Rmult_integral in vanishes as [|].
Qed.

End Values.
