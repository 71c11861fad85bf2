(** Reduces a polynomial by writing out the nodes of a tape, from the last to the first. *)

From Rkz.Checker Require Export Polynomial.

(** The quotient and the remainder by the power [k] of [n]. *)
Fixpoint divide (n : node) (k : nat) (p : polynomial) : polynomial * polynomial :=
  match k, p with
  | O, _ => (p, Constant 0)
  | S k, Horner m low high =>
      if (m =? n)%positive then let (quotient, rest) :=
        divide n k high in (quotient, horner n low rest)
      else (Constant 0, p)
  | _, _ => (Constant 0, p)
  end.

(** Replaces the power [k] of [n] by [base], at most [rounds] times over. *)
Fixpoint replace_power (n : node) (k rounds : nat) (base p : polynomial) :=
  match rounds with
  | O => p
  | S rounds =>
      let (quotient, rest) := divide n k p in
      if is_zero quotient then p
      else plus rest (times base (replace_power n k rounds base quotient))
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

(** The node that is the other wave of the same operand. *)
Definition other_wave (t : tape Q) (f : elementary) (a : node) :=
  find (fun entry =>
    match f, snd entry with
    | Sin, Unary (Elementary Cos) b | Cos, Unary (Elementary Sin) b => (b =? a)%positive
    | _, _ => false
    end) t.

Definition write_out (earlier : tape Q) (n : node) (o : op Q) (p : polynomial) :=
  let raised a k := times_power a k (Constant 1) in
  let by_power k base := from_node n (replace_power n k (degree n p) base) p in
  let by_node := by_power 1%nat in
  let by_square := by_power 2%nat in
  match o with
  | Sum c terms => by_node (of_terms c terms)
  | Binary Product a b => by_node (times_node a (of_node b))
  | Unary (Power k) a => by_node (raised a (Pos.to_nat k))
  | Unary Root a => by_square (of_node a)
  | Unary Abs a => by_square (raised a 2%nat)
  | Binary Norm a b => by_square (plus (raised a 2%nat) (raised b 2%nat))
  | Unary (Fraction k l) a => by_power (Pos.to_nat l) (raised a (Pos.to_nat k))
  | Unary (Elementary f) a =>
      match other_wave earlier f a with
      | Some (b, _) => by_square (plus (Constant 1) (scale (-1) (raised b 2%nat)))
      | None => p
      end
  | Unary Reciprocal a => from_node n (clear_reciprocal n a (degree n p)) p
  | _ => p
  end.

Fixpoint reduce (t : tape Q) (p : polynomial) :=
  match t with [] => p | (n, o) :: rest => reduce rest (write_out rest n o p) end.

Section Values.
Variable v : values.
Notation "⟦ p ⟧" := (evaluate v p).

Lemma divide_ok n k : forall p, ⟦p⟧ = ⟦snd (divide n k p)⟧ + v n ^ k * ⟦fst (divide n k p)⟧.
Proof.
  induction k as [| k IH]; intros [| m low high]; cbn [divide]; try (simpl; rewrite Q2R_int; ring).
  destruct (Pos.eqb_spec m n) as [-> |]; [| simpl; rewrite Q2R_int; ring]. specialize (IH high).
  destruct divide. cbn [fst snd] in *. rewrite horner_ok. simpl. rewrite IH. ring.
Qed.

Lemma replace_power_ok n k base rounds :
  ⟦base⟧ = v n ^ k -> forall p, ⟦replace_power n k rounds base p⟧ = 1 * ⟦p⟧.
Proof.
  intros same. induction rounds as [| rounds IH]; intros p; cbn [replace_power]; [ring |].
  generalize (divide_ok n k p). destruct divide, is_zero; [intros; ring |].
  rewrite plus_ok, times_ok, IH, same. simpl. lra.
Qed.

Lemma clear_reciprocal_ok n a d : v a <> 0 -> v n = / v a ->
  forall p, ⟦clear_reciprocal n a d p⟧ = v a ^ d * ⟦p⟧.
Proof.
  intros nonzero inverse.
  induction d as [| e IH]; intros [| m low high]; cbn [clear_reciprocal]; try apply times_power_ok.
  destruct (Pos.eqb_spec m n) as [-> |]; [| apply times_power_ok].
  rewrite plus_ok, times_power_ok, IH. simpl. rewrite inverse. now field.
Qed.

Lemma other_wave_ok x t f a b o : computes x v t -> other_wave t f a = Some (b, o) ->
  1 + -1 * v b ^ 2 = elementary_value f (v a) ^ 2.
Proof.
  intros computed [->%computed fits]%find_some. generalize (sin2_cos2 (v a)). unfold Rsqr.
  destruct f, o as [| | [| | | | [] | | |] c | |]; try easy; apply Pos.eqb_eq in fits as ->;
    simpl; lra.
Qed.

Lemma fraction_power k l a :
  0 <= a -> real_power a (Q2R (Zpos k # l)) ^ Pos.to_nat l = a ^ Pos.to_nat k.
Proof.
  unfold real_power. intros [positive | <-]; destruct Rlt_dec; try lra.
  - rewrite <- !Rpower_pow, Rpower_mult, !INR_IZR_INZ, !positive_nat_Z by (easy || apply exp_pos).
    f_equal. unfold Q2R. simpl. field. now apply not_0_IZR.
  - now rewrite !pow_i by apply Pos2Nat.is_pos.
Qed.

Lemma write_out_ok x earlier n o p :
  computes x v earlier -> v n = op_value x v o -> op_defined v o ->
  exists k, k <> 0 /\ ⟦write_out earlier n o p⟧ = k * ⟦p⟧.
Proof.
  intros computed value defined. assert (unit : ⟦Constant 1⟧ = 1) by apply Q2R_int.
  destruct o as [| | [] a | [] a b |]; cbn [write_out]; cbn -[pow] in value, defined.
  4: { exists (v a ^ degree n p). split; [now apply pow_nonzero |].
       now apply from_node_ok, clear_reciprocal_ok. }
  6: destruct other_wave as [[b o]|] eqn:wave;
    [apply (other_wave_ok x _ _ _ _ _ computed) in wave |].
  all: exists 1; split; [lra |]; try ring; apply from_node_ok, replace_power_ok.
  all: rewrite value, ?plus_ok, ?scale_ok, ?of_terms_ok, ?times_power_ok, ?times_node_ok,
    ?of_node_ok, ?unit.
  all: rewrite ?fraction_power, ?Q2R_int, ?pow2_abs, ?pow2_sqrt by nra; lra.
Qed.

(** Reduction multiplies the value by numbers that are not zero. *)
Theorem reduce_ok x t : computes x v t -> all_defined v t ->
  forall p, is_zero (reduce t p) = true -> ⟦p⟧ = 0.
Proof.
  induction t as [| [n o] rest IH]; [intros _ _; apply is_zero_ok |].
  intros [value computed]%computes_tail [here defined]%all_defined_tail p.
  intros vanishes%(IH computed defined).
  destruct (write_out_ok x rest n o p computed value here) as (k & ? & same).
  rewrite same in vanishes.
  now apply Rmult_integral in vanishes as [|].
Qed.

End Values.
