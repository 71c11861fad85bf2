(** The rule [range]: interval evaluation, narrowed by the assumptions. *)

From Rkz.Checker Require Export Centred Box Prune.

Section Range.
Context {arith : arithmetic}.
(** The nodes whose ranges are first cut down to their centred forms. *)
Variable centred : list node.

Definition about (n : node) (f : fact interval) := (subject f =? n)%positive.

Fixpoint narrow (n : node) (fs : list (fact interval)) (A : interval) :=
  match fs with
  | [] => A
  | f :: rest =>
      narrow n rest
        (if about n f then meet A (if at_least f then upward (bound f) else downward (bound f))
         else A)
  end.

(** No value in [A] satisfies the facts about the node. *)
Definition excluded (n : node) (fs : list (fact interval)) (A : interval) :=
  is_empty A || existsb (fun f => about n f &&& strict f &&& is_nonpos (margin_range f A)) fs.

(** The narrowed ranges, or [None] if the box has no solution. The denial narrows nothing that is
    kept, because anchors are relative to what is kept. *)
Fixpoint narrowed (p : problem interval) (X : list interval) (t : tape interval) :=
  match t with
  | [] => Some no_ranges
  | (n, o) :: rest =>
      do r <- narrowed p X rest;
      let A := op_range X r o in
      let A := if existsb (Pos.eqb n) centred then centred_form r t n A else A in
      let A := narrow n (assumptions p) A in
      if existsb (about n) (facts p) &&& excluded n (facts p) (narrow n (denial p) A) then None
      else Some (with_range n A r)
  end.

Lemma narrow_ok v n fs : (forall f, In f fs -> holds v f) ->
  forall A, v n ∈ A -> v n ∈ narrow n (map enclose_fact fs) A.
Proof.
  induction fs as [| f rest IH]; simpl; intros hold A inside; [easy |].
  apply IH; [auto |]. unfold about. simpl.
  destruct (Pos.eqb_spec (subject f) n) as [<- |]; [| easy]. apply meet_ok; [easy |].
  generalize (hold f (or_introl eq_refl)). unfold holds, margin.
  destruct at_least; intros; [eapply upward_ok | eapply downward_ok]; try apply of_Q_ok;
    destruct strict; simpl in *; lra.
Qed.

Lemma excluded_ok v n fs A :
  (forall f, In f fs -> holds v f) -> v n ∈ A -> excluded n (map enclose_fact fs) A = false.
Proof.
  intros hold inside. apply orb_false_intro; [eauto using is_empty_ok |]. apply not_true_is_false.
  intros (g & (f & <- & true_fact%hold)%in_map_iff & test)%existsb_exists.
  apply both in test as [[<-%Pos.eqb_eq is_strict]%both no_margin].
  pose proof (margin_range_ok f _ _ inside). signs.
  unfold holds in true_fact. simpl in *. rewrite is_strict in true_fact. simpl in true_fact. lra.
Qed.

Lemma narrowed_ok p X x v : in_intervals x X -> solution p x v ->
  forall t, incl t (nodes p) -> exists r, narrowed (enclose p) X (enclose_tape t) = Some r /\
    forall n, valued (nodes p) v n -> v n ∈ range_of r n.
Proof.
  intros inside [computed true_facts].
  assert (hold : forall f, In f (assumptions p) \/ In f (denial p) -> holds v f).
  { intros f listed%in_or_app. now apply true_facts. }
  induction t as [| [n o] rest IH];
    [exists no_ranges; split; [easy | intros; apply no_ranges_ok] |].
  intros included. destruct (incl_cons_inv included) as [listed (r & found & earlier)%IH].
  cbn [enclose_tape map narrowed]. fold (enclose_tape rest). rewrite found, enclose_facts.
  set (A := narrow n (assumptions _) _).
  assert (kept : valued (nodes p) v n -> v n ∈ A).
  { intros has_value. apply narrow_ok; [auto |]. assert (v n ∈ op_range X r (enclose_op o)).
    { rewrite (computed _ _ listed). destruct has_value. apply op_range_ok; eauto. }
    destruct (existsb (Pos.eqb n) centred); [| easy].
    now apply (centred_form_ok _ _ _ computed r ((n, o) :: rest)). }
  replace (existsb (about n) _ &&& _) with false.
  - eexists. split; [easy |]. intros m. rewrite range_of_with_range.
    destruct Pos.eq_dec as [-> |]; auto.
  - destruct existsb eqn:tested in |- *; [symmetry | easy].
    apply existsb_exists in tested as (g & (f & <- & [? _]%true_facts)%in_map_iff & <-%Pos.eqb_eq).
    apply (excluded_ok v); [now apply true_facts |]. apply narrow_ok; auto.
Qed.

(** The other rules see only the ranges of the [live] nodes, which have a value at every solution.
    *)
Fixpoint ranges_of_live (live : tape Q) (r : ranges) : ranges :=
  match live with
  | [] => no_ranges
  | (n, _) :: rest => with_range n (range_of r n) (ranges_of_live rest r)
  end.

Theorem range_sound p X x v : in_intervals x X -> solution p x v ->
  exists r, narrowed (enclose p) X (nodes (enclose p)) = Some r /\
    in_ranges v (ranges_of_live (nodes (live p)) r).
Proof.
  intros inside solved.
  destruct (narrowed_ok _ _ _ _ inside solved _ (incl_refl _)) as (r & found & enclosed).
  exists r. split; [easy |]. generalize (live_valued _ _ _ solved).
  induction (nodes (live p)) as [| [n o] rest IH]; simpl; intros all_valued.
  - apply no_ranges_ok.
  - apply with_range_ok; eauto.
Qed.

End Range.
