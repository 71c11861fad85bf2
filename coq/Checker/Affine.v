(** Affine functions of the nodes. Each coefficient is a real number, known only to lie in an
    interval. *)

From Rkz.Checker Require Export Enclosure.

Section Affine.
Context {arith : arithmetic}.

Definition weights := list (interval * node).
Definition affine := (interval * weights)%type.

(** [s] is a value that the weighted sum may have. *)
Fixpoint weighs (ws : weights) (v : values) (s : R) : Prop :=
  match ws with
  | [] => s = 0
  | (W, n) :: rest => exists w, w ∈ W /\ weighs rest v (s - w * v n)
  end.

Definition takes (a : affine) (v : values) (s : R) :=
  exists c, c ∈ fst a /\ weighs (snd a) v (s - c).

(** Keeps the last node first, so that a pass down the tape meets the weights in order. *)
Fixpoint insert (W : interval) (n : node) (ws : weights) : weights :=
  match ws with
  | [] => [(W, n)]
  | (U, m) :: rest =>
      match (n ?= m)%positive with
      | Gt => (W, n) :: ws
      | Eq => (add U W, m) :: rest
      | Lt => (U, m) :: insert W n rest
      end
  end.

Fixpoint spread (W : interval) (slopes ws : weights) : weights :=
  match slopes with
  | [] => ws
  | (K, n) :: rest => spread W rest (insert (mul W K) n ws)
  end.

(** [sum + W * a]. *)
Definition add_scaled (sum : affine) (W : interval) (a : affine) : affine :=
  (add (fst sum) (mul W (fst a)), spread W (snd a) (snd sum)).

Lemma weighs_same ws v s t : weighs ws v s -> s = t -> weighs ws v t.
Proof. now intros ? <-. Qed.

Lemma weighs_one K a v k s : k ∈ K -> s = k * v a -> weighs [(K, a)] v s.
Proof. exists k. simpl. split; [easy | lra]. Qed.

Lemma weighs_two K L a b v k l s :
  k ∈ K -> l ∈ L -> s = k * v a + l * v b -> weighs [(K, a); (L, b)] v s.
Proof. exists k. split; [easy |]. apply (weighs_one _ _ _ l); [easy | lra]. Qed.

Lemma weighs_terms terms v : weighs (enclose_terms terms) v (combination terms v).
Proof.
  induction terms as [| [c a] rest IH]; simpl; [easy |].
  exists (Q2R c). split; [apply of_Q_ok | apply (weighs_same _ _ _ _ IH); ring].
Qed.

Lemma insert_ok w W n v ws : w ∈ W -> forall s,
  weighs ws v s -> weighs (insert W n ws) v (s + w * v n).
Proof.
  intros inside. induction ws as [| [U m] rest IH]; intros s before.
  - apply (weighs_one _ _ _ w); [easy | simpl in before; lra].
  - cbn [insert]. destruct (Pos.compare_spec n m) as [-> | |].
    + destruct before as (u & ? & others). exists (u + w).
      split; [now apply add_ok | apply (weighs_same _ _ _ _ others); ring].
    + destruct before as (u & ? & others%IH). exists u.
      split; [easy | apply (weighs_same _ _ _ _ others); ring].
    + exists w. split; [easy | apply (weighs_same _ _ _ _ before); ring].
Qed.

Lemma spread_ok w W v slopes : w ∈ W -> forall ws s e,
  weighs ws v s -> weighs slopes v e -> weighs (spread W slopes ws) v (s + w * e).
Proof.
  intros inside. induction slopes as [| [K n] rest IH]; simpl; intros ws s e before.
  - intros ->. apply (weighs_same _ _ _ _ before). ring.
  - intros (k & ? & others). apply (insert_ok (w * k) (mul W K) n) in before; [| now apply mul_ok].
    apply (weighs_same _ _ _ _ (IH _ _ _ before others)). ring.
Qed.

Lemma add_scaled_ok sum w W a v s e :
  takes sum v s -> w ∈ W -> takes a v e -> takes (add_scaled sum W a) v (s + w * e).
Proof.
  intros (c & ? & before) inside (d & ? & added). exists (c + w * d).
  split; [simpl; auto with enclosure |].
  apply (weighs_same _ _ _ _ (spread_ok _ _ _ _ inside _ _ _ before added)). ring.
Qed.

End Affine.
