(** The rule [linear]. At a solution, a sum of margins with multipliers is not negative. Going down
    the tape, each node is replaced by a plane that cannot lower the sum, until a number is left. *)

From Rkz.Checker Require Export UnaryPlane BinaryPlane Quotient.

Section Linear.
Context {arith : arithmetic}.

(** * The sum of the margins *)

(** An affine function that is positive at a solution, or else not negative. *)
Definition inequality := (bool * affine)%type.
Definition satisfied (v : values) (i : inequality) :=
  exists e, takes (snd i) v e /\ positive_if (fst i) e.

Definition plain (f : fact interval) : inequality :=
  (strict f,
   if at_least f then (neg (bound f), [(one, subject f)]) else (bound f, [(neg one, subject f)])).

Lemma plain_ok v f : holds v f -> satisfied v (plain (enclose_fact f)).
Proof.
  exists (margin f (v (subject f))). split; [| easy]. unfold margin. simpl. destruct at_least.
  - exists (- Q2R (bound f)). split; [simpl | apply (weighs_one _ _ _ 1)]; auto with enclosure.
    ring.
  - exists (Q2R (bound f)). split; [simpl | apply (weighs_one _ _ _ (-1))]; auto with enclosure.
    ring.
Qed.

(** The margin of the fact with the bound [weaker], times the magnitude of its divisor. *)
Definition cleared (t : tape Q) (r : ranges) (f : fact Q) (weaker : Q) : option inequality :=
  let '(offset, scale, inner) := as_multiple t (subject f) in
  do (a, d) <- as_quotient t inner;
  do up <- sign_of (range_of r d);
  let oriented q := of_Q (if eqb up (at_least f) then q else - q)%Q in
  if (if at_least f then Qle_bool weaker (bound f) else Qle_bool (bound f) weaker)
  then Some (strict f, (zero, [(oriented scale, a); (oriented (offset - weaker)%Q, d)]))
  else None.

Lemma cleared_ok x v t r f weaker i : computes x v t -> all_defined v t -> in_ranges v r ->
  holds v f -> cleared t r f weaker = Some i -> satisfied v i.
Proof.
  intros computed defined inside true_fact. unfold cleared.
  generalize (as_multiple_ok x v t (subject f) computed).
  destruct as_multiple as [[offset scale] inner]. intros multiple.
  destruct as_quotient as [[a d]|] eqn:quotient; [| easy].
  apply (as_quotient_ok x v) in quotient as [nonzero quotient]; try easy.
  destruct sign_of as [up|] eqn:sign; [| easy]. apply (sign_of_ok _ _ (v d)) in sign; [| easy].
  destruct (if at_least f then _ else _) eqn:implied in |- *; [intros [= <-] | easy].
  eexists. split.
  - exists 0. split; [apply zero_ok |]. eapply weighs_two; try apply of_Q_ok.
    instantiate (1 := _ + _). apply Rminus_0_r.
  - replace (v a) with (v inner * v d) by (rewrite quotient; now field).
    unfold holds, margin in true_fact. rewrite multiple in true_fact. cbn [fst].
    destruct at_least; apply Qle_bool_iff, Qle_Rle in implied;
      destruct up; cbn [eqb]; rewrite ?Q2R_opp, Q2R_minus; destruct strict; simpl in *;
      (assert (0 < v d \/ v d < 0) as [|] by lra); nra.
Qed.

(** With [weaker], the last fact is cleared. *)
Fixpoint inequalities (t : tape Q) r weaker (exact : list (fact Q)) (fs : list (fact interval)) :=
  match exact, fs, weaker with
  | [f], [g], Some bound => [match cleared t r f bound with Some i => i | None => plain g end]
  | _ :: exact, g :: fs, _ => plain g :: inequalities t r weaker exact fs
  | _, _, _ => []
  end.

Lemma inequalities_ok x v t r weaker fs : computes x v t -> all_defined v t -> in_ranges v r ->
  Forall (holds v) fs -> Forall (satisfied v) (inequalities t r weaker fs (map enclose_fact fs)).
Proof.
  intros computed defined inside. induction 1 as [| f rest true_fact _ IH]; [constructor |].
  destruct rest; [destruct weaker |]; try (constructor; [now apply plain_ok | exact IH]).
  repeat constructor. destruct cleared eqn:?; eauto using cleared_ok, plain_ok.
Qed.

Fixpoint weighted (multipliers : list Q) (terms : list inequality) : inequality :=
  match multipliers, terms with
  | m :: multipliers, (strictly, a) :: terms =>
      let sum := weighted multipliers terms in
      if (0 <? Qnum m)%Z then (strictly || fst sum, add_scaled (snd sum) (of_Q m) a) else sum
  | _, _ => (false, (zero, []))
  end.

Lemma weighted_ok v multipliers : forall terms,
  Forall (satisfied v) terms -> satisfied v (weighted multipliers terms).
Proof.
  assert (none : satisfied v (false, (zero, []))).
  { exists 0. split; [exists 0 |]; simpl; auto using zero_ok with real. }
  induction multipliers as [| m rest IH]; [easy |].
  intros terms [| [strictly a] others (e & added & sign) sum%IH]; [easy |]. cbn [weighted].
  destruct (Z.ltb_spec 0 (Qnum m)) as [positive%IZR_lt |]; [| easy].
  assert (0 < Q2R m) by now apply Rdiv_lt_0_compat, IZR_lt.
  destruct sum as (s & before & ?). exists (s + Q2R m * e).
  split; [apply add_scaled_ok; auto using of_Q_ok |].
  destruct strictly, (fst (weighted _ _)); simpl in *; nra.
Qed.

(** * The pass down the tape. The anchors come last first, as the nodes do. *)

Definition wants_plane (t : anchor) := match t with NoPlane => false | _ => true end.

Definition plane (r : ranges) (o : op interval) (anchors : list anchor) (W : interval) :=
  match o, anchors with
  | Sum c terms, _ => Some (c, terms)
  | Unary f a, t :: _ =>
      do above <- sign_of W;
      if wants_plane t then unary_plane above f t a (range_of r a) else None
  | Binary f a b, t :: s :: _ =>
      do above <- sign_of W;
      if wants_plane s && wants_plane t
      then binary_plane above f s t a b (range_of r a) (range_of r b) else None
  | _, _ => None
  end.

Lemma plane_ok x v r o anchors w W a : in_ranges v r -> op_defined v o -> w ∈ W ->
  plane r (enclose_op o) anchors W = Some a -> exists e, takes a v e /\ w * op_value x v o <= w * e.
Proof.
  intros inside defined weight.
  assert (by_side : forall above value, sign_of W = Some above -> bounds above a v value ->
    exists e, takes a v e /\ w * value <= w * e).
  { intros above value sign%(fun s => sign_of_ok _ _ _ s weight) (e & ? & ?).
    exists e. split; [easy |]. destruct above; simpl in *; nra. }
  destruct o; try easy; cbn [plane enclose_op op_value].
  - intros [= <-]. eexists. split; [| apply Rle_refl]. exists (Q2R constant).
    split; [apply of_Q_ok |]. apply (weighs_same _ _ _ _ (weighs_terms _ _)). ring.
  - destruct anchors; [easy |]. destruct sign_of; [| easy]. destruct wants_plane; [| easy].
    eauto using unary_plane_ok.
  - destruct anchors as [| t [| s ?]]; try easy. destruct sign_of; [| easy].
    destruct andb; [| easy]. eauto using binary_plane_ok.
Qed.

Definition later_anchors (o : op interval) (anchors : list anchor) :=
  match o with Unary _ _ => tl anchors | Binary _ _ _ => tl (tl anchors) | _ => anchors end.

(** An interval that holds a number which is at least the sum. *)
Fixpoint sweep (r : ranges) (t : tape interval) anchors (sum : affine) : option interval :=
  match snd sum, t with
  | [], _ => Some (fst sum)
  | _, [] => None
  | (W, m) :: others, (n, o) :: rest =>
      sweep r rest (later_anchors o anchors)
        (if (m =? n)%positive then
           add_scaled (fst sum, others) W
             match plane r o anchors W with Some a => a | None => (range_of r n, []) end
         else sum)
  end.

Lemma sweep_ok x v r t : in_ranges v r -> computes x v t -> all_defined v t ->
  forall anchors sum s C, takes sum v s -> sweep r (enclose_tape t) anchors sum = Some C ->
  exists c, c ∈ C /\ s <= c.
Proof.
  intros inside. induction t as [| [n o] rest IH]; intros computed defined anchors [K ws] s C value.
  all: destruct ws as [| [W m] others];
    [intros [= <-]; destruct value as (c & ? & same); exists c; simpl in *; split; [easy | lra] |].
  - easy.
  - apply computes_tail in computed as [here computed].
    apply all_defined_tail in defined as [domain defined]. specialize (IH computed defined).
    cbn [sweep enclose_tape map fst snd]. destruct (Pos.eqb_spec m n) as [-> |]; [| now apply IH].
    destruct value as (k & ? & w & weight & remaining).
    set (a := match plane r (enclose_op o) anchors W with Some a => a | _ =>
        (range_of r n, []) end).
    assert (exists e, takes a v e /\ w * v n <= w * e) as (e & replaced & ?).
    { unfold a. destruct plane eqn:?; [rewrite here; eauto using plane_ok |].
      exists (v n). split; [| lra]. exists (v n). simpl. auto with real. }
    intros found. eapply IH with (s := s - w * v n + w * e) in found as (c & ? & ?).
    + exists c. split; [easy | lra].
    + apply add_scaled_ok; try easy. exists k.
      split; [easy | apply (weighs_same _ _ _ _ remaining); ring].
Qed.

Definition by_linear (exact : problem Q) (p : problem interval) r weaker multipliers anchors :=
  let sum := weighted multipliers (inequalities (nodes exact) r weaker (facts exact) (facts p)) in
  match sweep r (nodes p) anchors (snd sum) with
  | Some C => if fst sum then is_nonpos C else is_neg C
  | None => false
  end.

Theorem linear_sound p r weaker multipliers anchors x v : in_ranges v r ->
  by_linear p (enclose p) r weaker multipliers anchors = true -> ~ strong_solution p x v.
Proof.
  intros inside closes [computed defined hold%Forall_forall]. revert closes.
  unfold by_linear. rewrite enclose_facts.
  destruct (weighted_ok v multipliers _
    (inequalities_ok x v _ r weaker _ computed defined inside hold))
    as (s & value & sign).
  destruct sweep as [C|] eqn:found; [| easy].
  destruct (sweep_ok x v r _ inside computed defined _ _ _ _ value found) as (c & ? & ?).
  destruct (fst _); simpl in sign; intros; signs; lra.
Qed.

End Linear.
