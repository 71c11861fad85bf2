(** Boxes: a range for each variable, with ends that are rational or absent. *)

From Rkz.Checker Require Export Enclosure.

Definition side := (option Q * option Q)%type.
Definition box := list side.

Definition on_side (s : side) (a : R) :=
  match fst s with Some l => Q2R l <= a | None => True end /\
  match snd s with Some h => a <= Q2R h | None => True end.

Definition side_of (b : box) (i : nat) : side := nth i b (None, None).
Definition in_box (b : box) (x : point) := forall i, on_side (side_of b i) (x i).

(** What a tree shows. *)
Definition unsolvable (p : problem Q) (b : box) := forall x v, in_box b x -> ~ solution p x v.

Fixpoint with_side (b : box) (i : nat) (s : side) : box :=
  match i with
  | O => s :: tl b
  | S j => hd (None, None) b :: with_side (tl b) j s
  end.

Lemma side_of_with_side s i : forall b j,
  side_of (with_side b i s) j = if (j =? i)%nat then s else side_of b j.
Proof.
  unfold side_of. induction i; intros [| first b] [| j]; simpl; rewrite ?IHi; try easy;
    now destruct j.
Qed.

Definition move (x : point) (i : nat) (a : R) : point := fun j => if (j =? i)%nat then a else x j.

Lemma in_box_with_side b x i s : in_box b x -> on_side s (x i) -> in_box (with_side b i s) x.
Proof.
  intros inside ? j. rewrite side_of_with_side. now destruct (Nat.eqb_spec j i) as [-> |].
Qed.

Lemma in_box_move b x i a : in_box b x -> on_side (side_of b i) a -> in_box b (move x i a).
Proof. intros inside ? j. unfold move. now destruct (Nat.eqb_spec j i) as [-> |]. Qed.

Section Intervals.
Context {arith : arithmetic}.

Definition enclose_side (s : side) :=
  meet (match fst s with Some l => upward (of_Q l) | None => whole end)
    (match snd s with Some h => downward (of_Q h) | None => whole end).

Definition enclose_box (b : box) := map enclose_side b.

Lemma enclose_side_ok s a : on_side s a -> a ∈ enclose_side s.
Proof.
  intros [low high]. apply meet_ok; [destruct (fst s) | destruct (snd s)];
    eauto using upward_ok, downward_ok, of_Q_ok, whole_ok.
Qed.

Lemma enclose_box_ok b x : in_box b x -> in_intervals x (enclose_box b).
Proof.
  intros inside i. generalize (x i) (inside i). clear. revert i. unfold side_of.
  induction b; intros [| i]; simpl; auto using whole_ok, enclose_side_ok.
Qed.

End Intervals.
