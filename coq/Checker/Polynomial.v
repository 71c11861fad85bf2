(** Exact polynomials in the nodes of a tape. *)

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

End Values.
