(** The rule [case]: a comparison holds or it fails. A node that chooses by that very test then
    equals the branch that it takes. *)

From Rkz.Checker Require Export Extend Quotient.

Definition same_fact (f g : fact Q) :=
  (subject f =? subject g)%positive && eqb (at_least f) (at_least g) && eqb (strict f) (strict g)
  && Qeq_bool (bound f) (bound g).

Lemma same_fact_ok v f g : same_fact f g = true -> holds v g -> holds v f.
Proof.
  unfold holds, margin.
  now intros [[[->%Pos.eqb_eq ->%eqb_prop]%andb_prop ->%eqb_prop]%andb_prop
    ->%Qeq_bool_real]%andb_prop.
Qed.

Section Assuming.
Variables (t : tape Q) (f : fact Q).

Definition about_sign (a : node) := Qeq_bool (bound f) 0 && (subject f =? a)%positive.

Definition about_order (a b : node) :=
  match op_at t (subject f) with
  | Some (Sum (0 # _) [(1 # 1, c); (-1 # 1, d)]) =>
      Qeq_bool (bound f) 0 && (c =? a)%positive && (d =? b)%positive
  | _ => false
  end.

(** The operand that the node equals, given the fact. *)
Definition shortcut (o : op Q) : option node :=
  match o with
  | If test yes no =>
      if same_fact test f then Some yes else if same_fact (negated test) f then Some no else None
  | Binary Max a b => if about_order a b then Some (if at_least f then a else b) else None
  | Unary Abs a => if about_sign a && at_least f then Some a else None
  | _ => None
  end.

Fixpoint equal_node (part : tape Q) (n : node) : node :=
  match part with
  | [] => n
  | (m, o) :: rest =>
      if (m =? n)%positive then match shortcut o with Some a => equal_node rest a | None => n end
      else equal_node rest n
  end.

Definition moved_fact (g : fact Q) :=
  Fact (equal_node t (subject g)) (at_least g) (strict g) (bound g).

Definition moved_op (o : op Q) : op Q :=
  let move := equal_node t in
  match o with
  | Input i => Input i
  | Sum c terms => Sum c (map (fun '(k, a) => (k, move a)) terms)
  | Unary Abs a =>
      if about_sign a && negb (at_least f) then Sum 0%Q [((-1)%Q, move a)] else Unary Abs (move a)
  | Unary g a => Unary g (move a)
  | Binary g a b => Binary g (move a) (move b)
  | If test yes no => If (moved_fact test) (move yes) (move no)
  end.

Definition moved_tape := map (fun '(n, o) => (n, moved_op o)) t.

Variables (x : point) (v : values).
Hypotheses (computed : computes x v t) (granted : holds v f).

Lemma zero_bound : Qeq_bool (bound f) 0 = true -> signed (at_least f) (v (subject f)).
Proof.
  revert granted. unfold holds, margin. intros sign zero%Qeq_bool_real.
  rewrite zero, Q2R_int in sign.
  destruct at_least, strict; simpl in *; lra.
Qed.

Lemma about_order_ok a b : about_order a b = true -> signed (at_least f) (v a - v b).
Proof.
  unfold about_order. destruct op_at as [o|] eqn:found; [apply op_at_ok, computed in found | easy].
  intros passed.
  repeat match type of passed with match ?e with _ => _ end = _ => destruct e; try easy end.
  apply andb_prop in passed as [[sign%zero_bound ->%Pos.eqb_eq]%andb_prop ->%Pos.eqb_eq].
  rewrite found in sign. simpl in sign. unfold Q2R in sign. destruct at_least; simpl in *; lra.
Qed.

Lemma shortcut_ok o a : shortcut o = Some a -> op_value x v o = v a /\ In a (needs v o).
Proof.
  destruct o as [| | [] b | [] b c | test yes no]; try easy; simpl.
  - destruct andb eqn:tests; [intros [= ->] | easy].
    apply andb_prop in tests as [[sign%zero_bound <-%Pos.eqb_eq]%andb_prop up].
    rewrite up in sign. auto using Rabs_pos_eq.
  - destruct about_order eqn:order; [intros [= <-] | easy]. apply about_order_ok in order.
    destruct at_least; simpl in order; [rewrite Rmax_left by lra | rewrite Rmax_right by lra]; auto.
  - destruct (same_fact test f) eqn:same; [| clear same; destruct same_fact eqn:same; [| easy]];
      intros [= <-]; apply (same_fact_ok v) in same; rewrite ?negated_ok in same; try easy;
      destruct holds_dec; now auto.
Qed.

Lemma equal_node_ok part : incl part t -> forall n, v (equal_node part n) = v n.
Proof.
  induction part as [| [m o] rest IH]; [easy |]. intros [listed included]%incl_cons_inv n. simpl.
  destruct (Pos.eqb_spec m n) as [-> |]; [| auto]. destruct shortcut eqn:found; [| easy].
  apply shortcut_ok in found as [value _]. now rewrite IH, (computed _ _ listed).
Qed.

Lemma moved_fact_ok g : holds v (moved_fact g) <-> holds v g.
Proof. unfold holds, margin. simpl. now rewrite equal_node_ok. Qed.

Lemma moved_op_ok o :
  op_value x v (moved_op o) = op_value x v o /\ (op_defined v o -> op_defined v (moved_op o)) /\
  needs v (moved_op o) = map (equal_node t) (needs v o).
Proof.
  pose proof (equal_node_ok t (incl_refl _)) as same.
  destruct o as [| c terms | g a | | test yes no]; cbn [moved_op].
  - easy.
  - simpl. induction terms as [| [k a] rest (? & _ & IH)]; [easy |].
    simpl. rewrite IH, same. repeat split. lra.
  - destruct g; try destruct andb eqn:tests; simpl; rewrite same; try easy.
    apply andb_prop in tests as [[sign%zero_bound <-%Pos.eqb_eq]%andb_prop down].
    destruct at_least; [easy |]. rewrite Rabs_left1, !Q2R_int by easy. repeat split. ring.
  - simpl. now rewrite !same.
  - generalize (moved_fact_ok test). simpl. do 2 destruct holds_dec; rewrite same; tauto.
Qed.

Lemma moved_valued n :
  valued t v n -> forall part, incl part t -> valued moved_tape v (equal_node part n).
Proof.
  induction 1 as [n defined _ IH]. assert (valued moved_tape v n).
  { constructor; [intros o' | intros o' a]; intros ([m o] & [= -> <-] & listed)%in_map_iff.
    - now apply moved_op_ok, defined.
    - rewrite (proj2 (proj2 (moved_op_ok o))). intros (b & <- & needed)%in_map_iff.
      now apply (IH o). }
  induction part as [| [m o] rest IHpart]; [easy |]. intros [listed included]%incl_cons_inv. simpl.
  destruct (Pos.eqb_spec m n) as [-> |]; [| auto]. destruct shortcut eqn:found; [| easy].
  apply shortcut_ok in found as [_ needed]. now apply (IH o).
Qed.

End Assuming.

Definition assuming (t : tape Q) (p : problem Q) (f : fact Q) : problem Q :=
  let move := map (moved_fact t f) in
  pruned (Problem (moved_tape t f) (move (assumptions p ++ [f])) (move (denial p))).

Lemma assuming_ok t p f x v :
  solution (Problem t (assumptions p) (denial p)) x v -> true_of t v f ->
  solution (assuming t p f) x v.
Proof.
  intros [computed true_facts] [has_value granted]. apply cut_solution. split.
  - intros n ? ([m o] & [= -> <-] & listed)%in_map_iff.
    rewrite (computed _ _ listed). symmetry. now apply moved_op_ok.
  - unfold facts in *. cbn [nodes assumptions denial] in *. rewrite <- map_app.
    intros ? (g & <- & listed)%in_map_iff. assert (true_of t v g) as [? ?].
    { rewrite !in_app_iff in listed. destruct listed as [[| [<- | []]] |]; auto with datatypes.
      easy. }
    split; [now apply (moved_valued _ _ x) | now apply (moved_fact_ok _ _ x)].
Qed.

(** The problems in which the fact holds and in which it fails. *)
Definition cases (p : problem Q) (added : tape Q) (f : fact Q) :=
  do (t, usable) <- extended p added;
  if among usable (subject f) then Some (assuming t p f, assuming t p (negated f)) else None.

Theorem case_sound p added f yes no x v :
  cases p added f = Some (yes, no) -> solution p x v ->
  exists w, solution yes x w \/ solution no x w.
Proof.
  unfold cases. destruct extended as [[t usable]|] eqn:found; [| easy].
  destruct among eqn:listed; [intros [= <- <-] solved | easy].
  destruct (extended_ok _ _ _ _ solved _ _ found) as (w & ? & has_value).
  apply among_ok, has_value in listed. exists w.
  destruct (holds_dec w f) as [| ?%negated_ok]; [left | right]; now apply assuming_ok.
Qed.
