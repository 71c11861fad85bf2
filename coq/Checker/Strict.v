(** The rule [strict]: interval evaluation that keeps track of the ends that are not reached. *)

From Rkz.Checker Require Export Monotone Box.

Section Strict.
Context {arith : arithmetic}.

(** Whether the lower and the upper end are open. An end is open for a number if the interval has
    a member beyond it on that side. *)
Definition openness := (bool * bool)%type.
Definition closed : openness := (false, false).
Definition swapped (o : openness) : openness := (snd o, fst o).
Definition joint (o p : openness) : openness := (fst o || fst p, snd o || snd p).

Definition off_ends (a : R) (A : interval) (o : openness) :=
  (fst o = true -> exists b, b ∈ A /\ b < a) /\ (snd o = true -> exists b, b ∈ A /\ a < b).

Lemma closed_ok a A : off_ends a A closed.
Proof. easy. Qed.

Lemma joint_ok a A o p : off_ends a A o -> off_ends a A p -> off_ends a A (joint o p).
Proof. intros [] []. split; simpl; intros []%orb_prop; auto. Qed.

(** The open ends of something that rises or falls strictly. *)
Definition along (direction : option bool) (o : openness) :=
  match direction with Some true => o | Some false => swapped o | None => closed end.

Lemma along_ok (f : R -> R) direction a A o V : off_ends a A o ->
  (forall (up : bool) b, direction = Some up -> b ∈ A -> b <> a ->
     f b ∈ V /\ if up then 0 < (f b - f a) * (b - a) else (f b - f a) * (b - a) < 0) ->
  off_ends (f a) V (along direction o).
Proof.
  intros [low high] moves. destruct direction as [[]|]; [| | easy]; split; simpl;
    (intros (b & inside & ?)%low || intros (b & inside & ?)%high); exists (f b);
    (destruct (moves _ b eq_refl inside); [lra | split; [easy | nra]]).
Qed.

Definition strict_sign (A : interval) :=
  if is_pos A then Some true else if is_neg A then Some false else None.

Lemma strict_sign_ok A up a : strict_sign A = Some up -> a ∈ A -> if up then 0 < a else a < 0.
Proof.
  unfold strict_sign.
  destruct is_pos eqn:?; [| destruct is_neg eqn:?; [| easy]]; intros [= <-] ?; now signs.
Qed.

(** The sign of a number, if it is not zero. *)
Definition nonzero_sign (A : interval) (o : openness) :=
  if is_pos A || fst o && is_nonneg A then Some true
  else if is_neg A || snd o && is_nonpos A then Some false else None.

Lemma nonzero_sign_ok a A o up :
  a ∈ A -> off_ends a A o -> nonzero_sign A o = Some up -> if up then 0 < a else a < 0.
Proof.
  intros inside [low high]. unfold nonzero_sign.
  destruct orb eqn:test; [| clear test; destruct orb eqn:test; [| easy]]; intros [= <-];
    apply orb_prop in test as [| [open ?]%andb_prop];
    try (apply low in open as (b & ? & ?) || apply high in open as (b & ? & ?)); signs; lra.
Qed.

Definition marks := node -> openness.

Fixpoint sum_ends (terms : list (interval * node)) (m : marks) (start : openness) : openness :=
  match terms with
  | [] => start
  | (C, a) :: rest => sum_ends rest m (joint start (along (strict_sign C) (m a)))
  end.

Lemma sum_ends_ok v r m terms :
  (forall a, In a (map snd terms) -> v a ∈ range_of r a /\ off_ends (v a) (range_of r a) (m a)) ->
  forall s S o, s ∈ S -> off_ends s S o ->
  off_ends (s + combination terms v) (sum_range S (enclose_terms terms) r)
    (sum_ends (enclose_terms terms) m o).
Proof.
  induction terms as [| [c a] rest IH]; simpl; intros each s S o start ends;
    [now rewrite Rplus_0_r |].
  destruct (each a) as [inside own]; [auto |]. rewrite <- Rplus_assoc.
  apply IH; auto with enclosure. apply joint_ok.
  - apply (along_ok (fun s => s + Q2R c * v a) (Some true) _ _ _ _ ends).
    intros up b [= <-] ? ?%Rdichotomy. split; [auto with enclosure | nra].
  - apply (along_ok (fun b => s + Q2R c * b) _ _ _ _ _ own).
    intros up b sign%(fun found =>
        strict_sign_ok _ _ _ found (of_Q_ok c)) ? ?%Rminus_eq_contra%Rsqr_pos_lt.
    unfold Rsqr in *. split; [auto with enclosure | destruct up; nra].
Qed.

(** The open ends of a function of two operands, from the way in which it moves with one of them. *)
Definition operand_ends (f : binary) (A B : interval) (o p : openness) :=
  match f with
  | Product => along (nonzero_sign B p) o
  | Norm => along (sign_of A) o
  | Max => closed
  end.

Lemma operand_ends_ok f a b A B o p V : a ∈ A -> b ∈ B -> off_ends a A o -> off_ends b B p ->
  (forall c, c ∈ A -> binary_value f c b ∈ V) ->
  off_ends (binary_value f a b) V (operand_ends f A B o p).
Proof.
  intros a_inside b_inside a_ends b_ends image. destruct f; [| | easy].
  - apply (along_ok (fun a => a * b) _ _ _ _ _ a_ends).
    intros up c sign%(nonzero_sign_ok _ _ _ _ b_inside b_ends) ?%image
      ?%Rminus_eq_contra%Rsqr_pos_lt.
    unfold Rsqr in *. split; [easy | destruct up; nra].
  - apply (along_ok (fun a => sqrt (a ^ 2 + b ^ 2)) _ _ _ _ _ a_ends).
    intros up c sign inside different.
    split; [now apply image |].
    generalize (sign_of_ok _ _ _ sign inside) (sign_of_ok _ _ _ sign a_inside).
    assert (rises : forall a c, a ^ 2 < c ^ 2 -> sqrt (a ^ 2 + b ^ 2) < sqrt (c ^ 2 + b ^ 2)).
    { intros. apply sqrt_lt_1_alt. nra. }
    destruct (Rdichotomy _ _ different), up; unfold signed; intros;
      [assert (c ^ 2 < a ^ 2) as ?%rises | assert (a ^ 2 < c ^ 2) as ?%rises
      | assert (a ^ 2 < c ^ 2) as ?%rises | assert (c ^ 2 < a ^ 2) as ?%rises]; nra.
Qed.

(** Whether the lower end of [A] is at least that of [B]. It only steers; nothing rests on it. *)
Definition starts_later (A B : interval) :=
  match lower_end B with Some L => is_nonneg (sub A L) | None => true end.

(** A maximum has the lower end of one operand and the upper end of one. It is rebuilt from them. *)
Definition max_marked (A B : interval) (o p : openness) : interval * openness :=
  let '(L, open) :=
    if starts_later A B && (fst o || negb (starts_later B A)) then (A, fst o) else (B, fst p) in
  (meet (upward L) (downward (hull A B)), (open, snd o && snd p)).

Lemma max_marked_ok a b A B o p : a ∈ A -> b ∈ B -> off_ends a A o -> off_ends b B p ->
  let '(V, ends) := max_marked A B o p in Rmax a b ∈ V /\ off_ends (Rmax a b) V ends.
Proof.
  intros ? ? [a_low a_high] [b_low b_high]. unfold max_marked.
  pose proof (Rmax_l a b). pose proof (Rmax_r a b).
  assert (top : Rmax a b ∈ hull A B) by (apply Rmax_case; auto with enclosure).
  set (lower := if _ && _ then _ else _).
  assert (exists c, c ∈ fst lower /\ c <= Rmax a b /\
    (snd lower = true -> exists d, d ∈ fst lower /\ d < c))
    as (c & ? & ? & low) by (unfold lower; destruct andb; eauto).
  destruct lower as [L open]. cbn [fst snd] in *.
  split; [apply meet_ok; eauto using upward_ok, downward_ok, Rle_refl |]. split; cbn [fst snd].
  - intros (d & ? & ?)%low. exists d. split; [| lra].
    apply meet_ok; [apply (upward_ok d) | apply (downward_ok _ _ _ top)]; auto; lra.
  - intros [(a' & ? & ?)%a_high (b' & ? & ?)%b_high]%andb_prop.
    assert (Rmax a b < Rmax a' b') by (unfold Rmax; do 2 destruct Rle_dec; lra).
    exists (Rmax a' b'). split; [| easy]. apply meet_ok; [apply (upward_ok c); auto; lra |].
    apply (downward_ok (Rmax a' b')); [apply Rmax_case; auto with enclosure | lra].
Qed.

(** An end that lies outside the domain says nothing. *)
Definition unary_ends (f : unary) (A : interval) (o : openness) :=
  match f with
  | Reciprocal => if sign_of A then swapped o else closed
  | Elementary Log => (fst o && is_nonneg A, snd o)
  | _ => if defined_on f A then along (direction f A) o else closed
  end.

Lemma unary_ends_ok f a A o : unary_domain f a -> a ∈ A -> off_ends a A o ->
  off_ends (unary_value f a) (unary_range f A) (unary_ends f A o).
Proof.
  intros domain inside ends.
  assert (off_ends (unary_value f a) (unary_range f A) (if defined_on f A
    then along (direction f A) o else closed)).
  { destruct defined_on eqn:defined; [| easy]. apply (along_ok _ _ _ _ _ _ ends).
    intros up b moves b_inside different. pose proof (defined_on_ok _ _ _ defined b_inside).
    split; [now apply unary_range_ok |].
    generalize (direction_ok _ _ _ _ _ moves inside b_inside)
      (direction_ok _ _ _ _ _ moves b_inside inside).
    destruct (Rdichotomy _ _ different) as [order | order]; [intros _ strictly | intros strictly _];
      destruct up; specialize (strictly order ltac:(easy) ltac:(easy)); nra. }
  assert (middle : forall b, b ∈ A -> (a + b) / 2 ∈ A).
  { intros. apply (between a _ b); auto. lra. }
  destruct ends as [low high].
  destruct f as [| | | | [] | | |]; try easy; cbn [unary_ends]; simpl in domain.
  - destruct sign_of as [up|] eqn:sign; [| easy]. pose proof (sign_of_ok _ _ _ sign inside).
    split; [intros (b & b_inside & ?)%high | intros (b & b_inside & ?)%low].
    all: pose proof (sign_of_ok _ _ _ sign b_inside); exists (/ ((a + b) / 2)).
    all: split; [apply recip_ok; auto | apply Rinv_lt_contravar]; destruct up; simpl in *; try lra.
    all: (assert (0 < a) by lra) || (assert (a < 0) by lra); nra.
  - split; [intros [(b & b_inside & ?)%low ?]%andb_prop | intros (b & b_inside & ?)%high]; signs.
    all: exists (ln ((a + b) / 2)); split; [apply log_range_ok; auto | apply ln_increasing]; lra.
Qed.

Definition op_marked (X : list interval) (r : ranges) (m : marks) (o : op interval) :=
  let V := op_range X r o in
  match o with
  | Sum _ terms => (V, sum_ends terms m closed)
  | Unary f a => (V, unary_ends f (range_of r a) (m a))
  | Binary Max a b => max_marked (range_of r a) (range_of r b) (m a) (m b)
  | Binary f a b =>
      let by_operand a b := operand_ends f (range_of r a) (range_of r b) (m a) (m b) in
      (V, joint (by_operand a b) (by_operand b a))
  | _ => (V, closed)
  end.

Definition marked (a : R) (M : interval * openness) := a ∈ fst M /\ off_ends a (fst M) (snd M).

Lemma op_marked_ok x X v r m o : in_intervals x X -> op_defined v o ->
  (forall a, In a (needs v o) -> marked (v a) (range_of r a, m a)) ->
  marked (op_value x v o) (op_marked X r m (enclose_op o)).
Proof.
  intros inside defined each.
  assert (op_value x v o ∈ op_range X r (enclose_op o))
    by (apply op_range_ok; try easy; apply each).
  destruct o as [| c terms | f a | f a b |]; try easy.
  - split; [easy |]. apply sum_ends_ok; auto using of_Q_ok, closed_ok.
  - split; [easy |]. apply unary_ends_ok; try easy; apply each; now left.
  - destruct (each a) as [? ?], (each b) as [? ?]; simpl; auto.
    assert (symmetric : forall a b, binary_value f a b = binary_value f b a).
    { intros. destruct f; cbn [binary_value]; [ring | f_equal; ring | apply Rmax_comm]. }
    assert (off_ends (binary_value f (v a) (v b)) (binary_range f (range_of r a) (range_of r b))
      (joint (operand_ends f (range_of r a) (range_of r b) (m a) (m b))
             (operand_ends f (range_of r b) (range_of r a) (m b) (m a)))).
    { apply joint_ok; [| rewrite symmetric]; apply operand_ends_ok; try easy; intros;
        [| rewrite symmetric]; now apply binary_range_ok. }
    destruct f; try easy.
    generalize (max_marked_ok (v a) (v b) (range_of r a) (range_of r b) (m a) (m b)).
    destruct max_marked. unfold marked. auto.
Qed.

(** * Facts, and infinite ends *)

Definition mirrored (M : interval * openness) := (neg (fst M), swapped (snd M)).

Lemma mirrored_ok a M : marked a M -> marked (- a) (mirrored M).
Proof.
  intros (inside & low & high). split; [now apply neg_ok |].
  split; [intros (b & ? & ?)%high | intros (b & ? & ?)%low]; exists (- b);
    (split; [now apply neg_ok | lra]).
Qed.

(** Gives the interval another lower end: [L], or none. *)
Definition rebased (L : interval) (open : bool) (M : interval * openness) :=
  (meet L (downward (fst M)), (open, snd (snd M))).

Lemma rebased_ok a M L l open : marked a M -> (forall b, l <= b -> b ∈ L) ->
  positive_if open (a - l) -> marked a (rebased L open M).
Proof.
  intros (inside & _ & high) ray gap. assert (l <= a) by (destruct open; simpl in gap; lra).
  split; [| split]; cbn [rebased fst snd].
  - apply meet_ok; eauto using downward_ok, Rle_refl.
  - intros ->. exists l.
    split; [apply meet_ok; eauto using downward_ok, Rle_refl | simpl in gap; lra].
  - intros (b & ? & ?)%high. exists b. split; [| easy].
    apply meet_ok; [apply ray; lra | eauto using downward_ok, Rle_refl].
Qed.

Definition open_if_infinite (M : interval * openness) :=
  if lower_end (fst M) then M else rebased whole true M.

Lemma open_if_infinite_ok a M : marked a M -> marked a (open_if_infinite M).
Proof.
  intros. unfold open_if_infinite. destruct lower_end; [easy |].
  apply (rebased_ok _ _ _ (a - 1)); simpl; auto using whole_ok. lra.
Qed.

Definition raised_to (B : interval) (strictly : bool) (M : interval * openness) :=
  if starts_later B (fst M) && (strictly || negb (starts_later (fst M) B))
  then rebased (upward B) strictly M else M.

Lemma raised_to_ok a b B strictly M :
  b ∈ B -> positive_if strictly (a - b) -> marked a M -> marked a (raised_to B strictly M).
Proof. intros. unfold raised_to. destruct andb; eauto using rebased_ok, upward_ok. Qed.

Definition by_fact (M : interval * openness) (f : fact interval) :=
  if at_least f then raised_to (bound f) (strict f) M
  else mirrored (raised_to (neg (bound f)) (strict f) (mirrored M)).

Lemma by_fact_ok v f M :
  holds v f -> marked (v (subject f)) M -> marked (v (subject f)) (by_fact M (enclose_fact f)).
Proof.
  unfold holds, margin, by_fact. cbn [at_least bound strict enclose_fact].
  destruct at_least; intros sign before; [eauto using raised_to_ok, of_Q_ok |].
  rewrite <- (Ropp_involutive (v _)). apply mirrored_ok, (raised_to_ok _ (- Q2R (bound f)));
    auto using mirrored_ok with enclosure.
  destruct strict; simpl in *; lra.
Qed.

Definition has_no_room (M : interval * openness) :=
  is_empty (fst M) || (fst (snd M) || snd (snd M)) && is_nonpos (sub (fst M) (fst M)).

Lemma has_no_room_ok a M : marked a M -> has_no_room M = false.
Proof.
  intros (inside & low & high). apply orb_false_intro; [eauto using is_empty_ok |].
  apply not_true_is_false.
  intros [[(b & b_inside & ?)%low | (b & b_inside & ?)%high]%orb_prop thin]%andb_prop;
    pose proof (sub_ok _ _ _ _ inside b_inside); pose proof (sub_ok _ _ _ _ b_inside inside);
      signs; lra.
Qed.

(** The marked ranges, or [None] if the box has no solution. *)
Fixpoint strictly (fs : list (fact interval)) (X : list interval) (t : tape interval) :=
  match t with
  | [] => Some (no_ranges, fun _ : node => closed)
  | (n, o) :: rest =>
      do (r, m) <- strictly fs X rest;
      let own := filter (fun f => subject f =? n)%positive fs in
      let unbounded :=
        mirrored (open_if_infinite (mirrored (open_if_infinite (op_marked X r m o)))) in
      let M := fold_left by_fact own unbounded in
      if match own with [] => false | _ => has_no_room M end then None
      else Some (with_range n (fst M) r, fun a => if Pos.eq_dec a n then snd M else m a)
  end.

Theorem strict_sound p X x v : in_intervals x X -> solution p x v ->
  forall t, incl t (nodes p) ->
  exists r m, strictly (facts (enclose p)) X (enclose_tape t) = Some (r, m) /\
    forall n, valued (nodes p) v n -> marked (v n) (range_of r n, m n).
Proof.
  intros inside [computed true_facts]. rewrite enclose_facts. induction t as [| [n o] rest IH].
  { do 2 eexists. split; [easy |]. intros. split; [apply no_ranges_ok | easy]. }
  intros [listed (r & m & found & earlier)%IH]%incl_cons_inv.
  cbn [enclose_tape map strictly]. fold (enclose_tape rest). rewrite found.
  set (own := filter _ _). set (M := fold_left _ _ _).
  assert (about_node : forall g, In g own ->
    exists f, g = enclose_fact f /\ subject f = n /\ true_of (nodes p) v f).
  { intros g [(f & <- & ?)%in_map_iff ?%Pos.eqb_eq]%filter_In. eauto. }
  assert (kept : valued (nodes p) v n -> marked (v n) M).
  { intros [defined needed]. unfold M. set (start := mirrored _).
    assert (before : marked (v n) start).
    { rewrite <- (Ropp_involutive (v n)), (computed _ _ listed).
      apply mirrored_ok, open_if_infinite_ok, mirrored_ok, open_if_infinite_ok, op_marked_ok;
        eauto. }
    clearbody own start. clear M. revert start before. induction own as [| g own IHown]; [easy |].
    intros start before. destruct (about_node g) as (f & -> & <- & _ & ?); [now left |].
    apply IHown; auto using by_fact_ok with datatypes. }
  clearbody M own. replace (match own with [] => false | _ => _ end) with false.
  - do 2 eexists. split; [easy |]. intros a. rewrite range_of_with_range.
    destruct Pos.eq_dec as [-> |]; [exact kept | auto].
  - destruct own as [| g ?]; [easy |].
    destruct (about_node g) as (f & _ & <- & ? & _); [now left |].
    symmetry. eauto using has_no_room_ok.
Qed.

End Strict.
