(** The parts of a tape that some facts depend on. *)

From Coq Require Import MSetPositive.
From Rkz.Checker Require Export Tape.

Definition add_all (more : list node) (s : PositiveSet.t) := fold_right PositiveSet.add s more.

Lemma add_all_ok more s n : PositiveSet.mem n (add_all more s) = true ->
  In n more \/ PositiveSet.mem n s = true.
Proof.
  induction more; simpl; [auto |]. intros [-> | later%IHmore]%PositiveSet.add_spec; tauto.
Qed.

Fixpoint reached (follow : op Q -> list node) (wanted : PositiveSet.t) (t : tape Q) : tape Q :=
  match t with
  | [] => []
  | (n, o) :: rest =>
      if PositiveSet.mem n wanted then (n, o) :: reached follow (add_all (follow o) wanted) rest
      else reached follow wanted rest
  end.

Definition cut (follow : op Q -> list node) (p : problem Q) : problem Q :=
  let wanted := add_all (map subject (facts p)) PositiveSet.empty in
  Problem (reached follow wanted (nodes p)) (assumptions p) (denial p).

Definition pruned := cut operands.

(** Just the nodes that the facts reach without passing through a branch of an [If]. *)
Definition always_needs (o : op Q) :=
  match o with If test _ _ => [subject test] | _ => operands o end.
Definition live := cut always_needs.

Lemma reached_incl follow t : forall wanted, incl (reached follow wanted t) t.
Proof.
  induction t as [| [n o] rest IH]; simpl; intros wanted; [easy |].
  destruct PositiveSet.mem; auto with datatypes.
Qed.

Lemma cut_solution follow p x v : solution p x v -> solution (cut follow p) x v.
Proof.
  intros [computed true_facts]. split.
  - intros n o listed%reached_incl. auto.
  - intros f [has_value ?]%true_facts. split; [| easy].
    exact (valued_incl _ _ _ _ (reached_incl _ _ _) has_value).
Qed.

Lemma live_valued p x v : solution p x v ->
  forall n o, In (n, o) (nodes (live p)) -> valued (nodes p) v n.
Proof.
  intros [_ true_facts]. simpl. set (wanted := add_all _ _).
  assert (start : forall n, PositiveSet.mem n wanted = true -> valued (nodes p) v n).
  { intros n [(f & <- & listed)%in_map_iff |]%add_all_ok; [now apply true_facts | easy]. }
  generalize (incl_refl (nodes p)) wanted start. generalize (nodes p) at 1 4. clear.
  intros t. induction t as [| [m first] rest IH]; [easy |].
  intros [listed included]%incl_cons_inv wanted start n o. simpl.
  destruct (PositiveSet.mem m wanted) eqn:here; [| now apply IH].
  intros [[= <- _] | later]; [auto |]. revert later. apply IH; [easy |].
  intros a [needed |]%add_all_ok; [| auto]. destruct (start _ here) as [_ operands].
  apply (operands _ _ listed). destruct first; simpl in *; tauto.
Qed.

Lemma live_solution p x v : solution p x v -> strong_solution (live p) x v.
Proof.
  intros solved. destruct (cut_solution always_needs _ _ _ solved) as [computed true_facts].
  split; [easy | | now apply true_facts]. intros n o listed.
  destruct (live_valued _ _ _ solved _ _ listed) as [defined _].
  apply defined. exact (reached_incl _ _ _ _ listed).
Qed.
