(** Adds polynomial nodes to a problem, for a comparison that [case] or [derive] makes. *)

From Rkz.Checker Require Export Prune.

Definition is_polynomial (o : op Q) :=
  match o with Input _ | Sum _ _ | Unary (Power _) _ | Binary Product _ _ => true | _ => false end.

Definition among (l : list node) (n : node) := existsb (Pos.eqb n) l.

Lemma among_ok l n : among l n = true -> In n l.
Proof. now intros (m & ? & ->%Pos.eqb_eq)%existsb_exists. Qed.

(** Adds nodes, the last one first. Also returns the nodes that have a value at each solution. *)
Fixpoint extended (p : problem Q) (added : tape Q) : option (tape Q * list node) :=
  match added with
  | [] => Some (nodes p, map fst (nodes (live p)))
  | (n, o) :: earlier =>
      do (t, usable) <- extended p earlier;
      if is_polynomial o && forallb (among usable) (operands o) && ordered ((n, o) :: t)
         && forallb (fun a => a <? n)%positive (usable ++ map subject (facts p))
      then Some ((n, o) :: t, n :: usable) else None
  end.

Lemma ordered_below_operands t n o a : forall limit,
  ordered_below limit t = true -> In (n, o) t -> In a (operands o) -> (a < n)%positive.
Proof.
  induction t as [| [m first] rest IH]; simpl; [easy |].
  intros limit [[_ earlier]%andb_prop ?]%andb_prop [[= -> ->] | later] used; [| eauto].
  now apply Pos.ltb_lt, (proj1 (forallb_forall _ _) earlier).
Qed.

Lemma needs_operands v o : incl (needs v o) (operands o).
Proof. destruct o; try easy. simpl. destruct holds_dec; intros a; simpl; tauto. Qed.

Lemma one_more_node x v t n o : ordered ((n, o) :: t) = true -> computes x v t ->
  exists w, computes x w ((n, o) :: t) /\ (forall a, (a < n)%positive -> w a = v a) /\
    forall a, valued t v a -> (a < n)%positive -> valued ((n, o) :: t) w a.
Proof.
  intros order computed. pose (w a := if (a =? n)%positive then op_value x v o else v a).
  assert (same : forall a, (a < n)%positive -> w a = v a).
  { intros a ?. unfold w.
    destruct (Pos.eqb_spec a n) as [-> |]; [now destruct (Pos.lt_irrefl n) | easy]. }
  assert (local : forall m o', In (m, o') ((n, o) :: t) -> forall a, In a (operands o') ->
    (a < n)%positive).
  { intros m o' listed a used.
    apply Pos.lt_le_trans with m; [eapply ordered_below_operands; eauto |].
    apply Pos.lt_succ_r. exact (ordered_below_limit _ _ _ _ order listed). }
  assert (earlier : forall m o', In (m, o') t -> (m < n)%positive).
  { apply andb_prop in order as [_ order]. eauto using ordered_below_limit. }
  exists w. split; [| split; [easy |]].
  - intros m o' listed. rewrite (op_value_local x w v) by eauto.
    destruct listed as [[= <- <-] | listed].
    + unfold w. now rewrite Pos.eqb_refl.
    + rewrite same; eauto.
  - induction 1 as [m defined _ IH]. intros below.
    assert (old : forall o', In (m, o') ((n, o) :: t) -> In (m, o') t).
    { intros o' [[= -> _] |]; [now destruct (Pos.lt_irrefl m) | easy]. }
    constructor.
    + intros o' listed. generalize (defined _ (old _ listed)) (local _ _ listed).
      destruct o'; try easy. simpl. intros. rewrite same; auto.
    + intros o' a listed needed.
      apply (IH o'); [auto | | now apply (local _ _ listed), (needs_operands w)].
      generalize (local _ _ listed). destruct o' as [| | | | test yes no]; try easy. simpl in *.
      intros.
      assert (holds w test <-> holds v test) by (unfold holds; now rewrite same by auto).
      do 2 destruct holds_dec; tauto.
Qed.

Lemma extended_ok p x v added :
  solution p x v -> forall t usable, extended p added = Some (t, usable) ->
  exists w, solution (Problem t (assumptions p) (denial p)) x w /\ forall n, In n usable ->
  valued t w n.
Proof.
  intros solved. induction added as [| [n o] earlier IH]; cbn [extended]; intros t usable.
  - intros [= <- <-]. exists v. split; [now destruct p |].
    intros n ([m o] & <- & listed)%in_map_iff. exact (live_valued _ _ _ solved _ _ listed).
  - destruct extended as [[shorter known]|]; [| easy].
    destruct andb eqn:tests; [intros [= <- <-] | easy].
    apply andb_prop in tests as [[[total from_known]%andb_prop order]%andb_prop below].
    rewrite forallb_forall in from_known, below. setoid_rewrite Pos.ltb_lt in below.
    destruct (IH _ _ eq_refl) as (u & [computed true_facts] & has_value).
    destruct (one_more_node x u _ _ _ order computed) as (w & ? & same & kept). exists w. split.
    + split; [easy |]. intros f listed. destruct (true_facts f listed).
      assert (subject f < n)%positive by now apply below, in_or_app, or_intror, in_map.
      split; [auto | unfold holds; now rewrite same].
    + intros m [<- | ?]; [| auto with datatypes].
      apply (valued_by _ _ _ o order); [now left | now destruct o as [| | [] | |] |].
      intros a ?%needs_operands%from_known%among_ok. auto with datatypes.
Qed.
