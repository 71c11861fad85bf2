(** Trees, and the theorem that a tree which is accepted leaves no solution. *)

From Rkz.Checker Require Export Taylor Strict Linear Face Algebra Range Derive Logs.

Inductive leaf :=
| Range
| Strict
| Linear (cleared : option Q) (centred : list node) (multipliers : list Q) (anchors : list anchor)
| Algebra (terms : list term).

Definition centred_in (rule : leaf) :=
  match rule with Linear _ centred _ _ => centred | _ => [] end.

Inductive tree :=
| Leaf (rule : leaf)
| Split (variable : nat) (at_value : Q) (lower upper : tree)
| Face (ends : fixed_ends) (rest : tree)
(** At an infinite end there is no face left, and [rest] is not read. *)
| Taylor (e : expansion) (rest : tree)
| Case (added : tape Q) (comparison : fact Q) (yes no : tree)
| Restate (new : tape Q) (children : forest)
| Derive (s : slide) (other_side : tree) (new : tape Q) (children : forest)
| Logs (c : products) (added : tape Q) (children : forest)
(** Lists of facts about one tape, each with a tree which shows that they do not hold together. *)
with forest :=
| Done
| Refute (assumed denying : list (fact Q)) (steps : tree) (others : forest).

Scheme tree_rule := Induction for tree Sort Prop with forest_rule := Induction for forest Sort Prop.
Combined Scheme tree_induction from tree_rule, forest_rule.

Fixpoint refuted_in (f : forest) : list (list (fact Q)) :=
  match f with Done => [] | Refute assumed denying _ others =>
      (assumed ++ denying) :: refuted_in others end.

(** The rules for one problem, in one arithmetic. The problem's constants are enclosed once. *)
Record rules := {
  closes : box -> leaf -> bool;
  monotone : box -> fixed_ends -> bool;
  confines : box -> expansion -> bool;
}.

Definition rules_in (exact : problem Q) (arith : arithmetic) : rules :=
  let p := enclose exact in
  let core := live exact in
  let enclosed_core := enclose core in
  let after_range centred b (rule : ranges -> bool) :=
    match narrowed centred p (enclose_box b) (nodes p) with
    | Some r => rule (ranges_of_live (nodes core) r)
    | None => true
    end in {|
    closes b rule := after_range (centred_in rule) b (fun r =>
      match rule with
      | Range => false
      | Strict => if strictly (facts p) (enclose_box b) (nodes p) then false else true
      | Linear weaker _ multipliers anchors =>
          by_linear core enclosed_core r weaker multipliers anchors
      | Algebra terms => algebra core r terms
      end);
    monotone := face p;
    confines b e := after_range [] b (fun r => by_taylor core b r e);
  |}.

Lemma closes_sound p arith b rule : closes (rules_in p arith) b rule = true -> unsolvable p b.
Proof.
  intros test x v inside%enclose_box_ok solved. cbn [closes rules_in] in test.
  destruct (range_sound (centred_in rule) _ _ _ _ inside solved) as (r & found & enclosed).
  rewrite found in test.
  pose proof (live_solution _ _ _ solved).
  destruct rule; [easy | | eapply linear_sound; eassumption | eapply algebra_sound; eassumption].
  destruct (strict_sound _ _ _ _ inside solved _ (incl_refl _)) as (? & ? & marked & _).
  cbn [nodes enclose] in test. now rewrite marked in test.
Qed.

Lemma confines_sound p arith b e x v : confines (rules_in p arith) b e = true ->
  in_box b x -> solution p x v -> option_map Q2R (end_of b e) = Some (x (along_variable e)).
Proof.
  intros test inside solved. cbn [confines rules_in] in test.
  destruct (range_sound [] _ _ _ _ (enclose_box_ok _ _ inside) solved) as (r & found & enclosed).
  rewrite found in test.
  exact (taylor_sound _ _ _ _ _ _ inside enclosed test (live_solution _ _ _ solved)).
Qed.

Section Walk.
(** Each step is tried in each of these, one after the other. The fastest should come first. *)
Variable ladder : list arithmetic.

Definition rules_for (p : problem Q) := map (rules_in p) ladder.

Fixpoint walk (p : problem Q) (each : list rules) (b : box) (t : tree) : bool :=
  match t with
  | Leaf rule => any (fun rules => closes rules b rule) each
  | Split i c lower upper =>
      walk p each (with_side b i (fst (side_of b i), Some c)) lower &&&
      walk p each (with_side b i (Some c, snd (side_of b i))) upper
  | Face ends rest =>
      ordered (nodes p) &&& any (fun rules => monotone rules b ends) each &&&
      if_found (face_of b ends) (fun smaller => walk p each smaller rest)
  | Taylor e rest =>
      any (fun rules => confines rules b e) each &&&
      match end_of b e with
      | Some c => walk p each (with_side b (along_variable e) (Some c, Some c)) rest
      | None => true
      end
  | Case added comparison yes no =>
      if_found (cases p added comparison) (fun children =>
      walk (fst children) (rules_for (fst children)) b yes &&&
      walk (snd children) (rules_for (snd children)) b no)
  | Restate new children =>
      ordered new &&& restates p b new (refuted_in children) &&& replay new b children
  | Derive s elsewhere new children =>
      ordered new &&&
      if_found (derives p b s new (refuted_in children)) (fun first =>
          walk first (rules_for first) b elsewhere) &&&
      replay new b children
  | Logs c added children =>
      let new := added ++ nodes p in
      ordered new &&& by_logs p c added (refuted_in children) &&& replay new b children
  end
with replay (t : tape Q) (b : box) (f : forest) : bool :=
  match f with
  | Done => true
  | Refute assumed denying steps others =>
      let p := pruned (Problem t assumed denying) in
      walk p (rules_for p) b steps &&& replay t b others
  end.

Theorem replay_sound :
  (forall steps p b, walk p (rules_for p) b steps = true -> unsolvable p b) /\
  (forall f t b, replay t b f = true -> all_refuted t b (refuted_in f)).
Proof.
  apply tree_induction; cbn [walk replay].
  - intros rule p b (rules & (arith & <- & _)%in_map_iff & test)%any_ok.
    now apply closes_sound in test.
  - intros i c lower IHlower upper IHupper p b [low%IHlower high%IHupper]%both x v inside.
    destruct (inside i). destruct (Rle_dec (x i) (Q2R c)); [apply low | apply high];
      apply in_box_with_side; try easy; split; simpl; auto; lra.
  - intros ends rest IH p b [[order (rules & (arith & <- & _)%in_map_iff & test)%any_ok]%both
      (smaller & found & next%IH)%if_found_ok]%both.
    exact (face_sound _ _ _ _ order found test next).
  - intros e rest IH p b [(rules & (arith & <- & _)%in_map_iff & test)%any_ok next]%both x v inside
      solved.
    pose proof (confines_sound _ _ _ _ _ _ test inside solved) as on_face.
    destruct end_of; [injection on_face as same | easy].
    apply (IH _ _ next x v); [apply in_box_with_side; [| split; simpl; lra] |]; easy.
  - intros added comparison yes IHyes no IHno p b
      ([first second] & found & [so%IHyes otherwise%IHno]%both)%if_found_ok x v inside solved.
    destruct (case_sound _ _ _ _ _ _ _ found solved) as (w & [|]); [eapply so | eapply otherwise];
      eauto.
  - intros new children IH p b [[order restated]%both never%IH]%both.
    exact (restate_sound _ _ _ _ order restated never).
  - intros s elsewhere IHelsewhere new children IH p b
      [[order (first & found & next%IHelsewhere)%if_found_ok]%both never%IH]%both.
    exact (derive_sound _ _ _ _ _ _ order found next never).
  - intros c added children IH p b [[order compared]%both never%IH]%both.
    exact (logs_sound _ _ _ _ _ order compared never).
  - easy.
  - intros assumed denying steps IH others IHothers t b [first%IH rest%IHothers]%both fs x v [<- |];
      [intros inside ? ? | now apply rest].
    now apply (first x v inside), cut_solution.
Qed.

End Walk.
