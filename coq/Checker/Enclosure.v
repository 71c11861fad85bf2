(** Tapes over intervals. *)

From Coq Require Import FMapPositive.
From Rkz.Checker Require Export Tape.

Section Intervals.
Context {arith : arithmetic}.

Definition enclose_fact (f : fact Q) := Fact (subject f) (at_least f) (strict f) (of_Q (bound f)).
Definition enclose_terms (terms : list (Q * node)) := map (fun '(c, a) => (of_Q c, a)) terms.

Definition enclose_op (o : op Q) : op interval :=
  match o with
  | Input i => Input i
  | Sum c terms => Sum (of_Q c) (enclose_terms terms)
  | Unary f a => Unary f a
  | Binary f a b => Binary f a b
  | If test yes no => If (enclose_fact test) yes no
  end.

Definition enclose_tape (t : tape Q) : tape interval := map (fun '(n, o) => (n, enclose_op o)) t.

Definition enclose (p : problem Q) : problem interval :=
  Problem (enclose_tape (nodes p)) (map enclose_fact (assumptions p)) (map enclose_fact (denial p)).

Lemma enclose_facts p : facts (enclose p) = map enclose_fact (facts p).
Proof. symmetry. apply map_app. Qed.

Definition margin_range (f : fact interval) (A : interval) :=
  if at_least f then sub A (bound f) else sub (bound f) A.

Lemma margin_range_ok f a A : a ∈ A -> margin f a ∈ margin_range (enclose_fact f) A.
Proof. unfold margin, margin_range. simpl. destruct at_least; auto with enclosure. Qed.

Definition is_positive_if (strictly : bool) A := if strictly then is_pos A else is_nonneg A.

Lemma is_positive_if_ok s a A : is_positive_if s A = true -> a ∈ A -> positive_if s a.
Proof. destruct s; simpl; intros; now signs. Qed.

Definition ranges := PositiveMap.t interval.
Definition no_ranges : ranges := PositiveMap.empty _.
Definition with_range (n : node) A (r : ranges) : ranges := PositiveMap.add n A r.
Definition has_range (r : ranges) (n : node) := PositiveMap.mem n r.

Definition range_of (r : ranges) (n : node) :=
  match PositiveMap.find n r with Some A => A | None => whole end.

Definition in_ranges (v : values) (r : ranges) := forall n, v n ∈ range_of r n.
Definition in_intervals (x : point) (X : list interval) := forall i, x i ∈ nth i X whole.

Lemma no_ranges_ok v : in_ranges v no_ranges.
Proof. intros n. unfold range_of, no_ranges. rewrite PositiveMap.gempty. apply whole_ok. Qed.

Lemma range_of_with_range n A r m :
  range_of (with_range n A r) m = if Pos.eq_dec m n then A else range_of r m.
Proof.
  unfold range_of, with_range.
  destruct Pos.eq_dec as [-> |]; now rewrite ?PositiveMap.gss, ?PositiveMap.gso.
Qed.

Lemma has_range_with_range n A r m :
  has_range (with_range n A r) m = true -> m = n \/ has_range r m = true.
Proof.
  unfold has_range, with_range. rewrite !PositiveMap.mem_find.
  destruct (Pos.eq_dec m n); [| rewrite PositiveMap.gso]; auto.
Qed.

Lemma with_range_ok v n A r : v n ∈ A -> in_ranges v r -> in_ranges v (with_range n A r).
Proof. intros ? ? m. rewrite range_of_with_range. now destruct Pos.eq_dec as [-> |]. Qed.

(** Whether a fact holds, if that is the same for all values in the ranges. *)
Definition decided (r : ranges) (f : fact interval) : option bool :=
  let M := margin_range f (range_of r (subject f)) in
  if is_positive_if (strict f) M then Some true
  else if is_positive_if (negb (strict f)) (neg M) then Some false
  else None.

Lemma decided_ok v r f truth : v (subject f) ∈ range_of r (subject f) ->
  decided r (enclose_fact f) = Some truth -> if truth then holds v f else ~ holds v f.
Proof.
  intros inside%(margin_range_ok f). unfold decided, holds. cbn [subject strict enclose_fact].
  destruct is_positive_if eqn:yes; [intros [= <-]; eauto using is_positive_if_ok |].
  destruct (is_positive_if (negb _) _) eqn:no; [intros [= <-] | easy].
  generalize (is_positive_if_ok _ _ _ no (neg_ok _ _ inside)). destruct strict; simpl; lra.
Qed.

Fixpoint sum_range (start : interval) (terms : list (interval * node)) (r : ranges) :=
  match terms with
  | [] => start
  | (c, a) :: rest => sum_range (add start (mul c (range_of r a))) rest r
  end.

Lemma sum_range_ok v r terms : (forall a, In a (map snd terms) -> v a ∈ range_of r a) ->
  forall s S, s ∈ S -> s + combination terms v ∈ sum_range S (enclose_terms terms) r.
Proof.
  induction terms as [| [c a] rest IH]; simpl; intros inside s S start.
  - now rewrite Rplus_0_r.
  - rewrite <- Rplus_assoc. auto 6 with enclosure.
Qed.

Definition op_range (X : list interval) (r : ranges) (o : op interval) :=
  match o with
  | Input i => nth i X whole
  | Sum c terms => sum_range c terms r
  | Unary f a => unary_range f (range_of r a)
  | Binary f a b => binary_range f (range_of r a) (range_of r b)
  | If test yes no =>
      match decided r test with
      | Some truth => range_of r (if truth then yes else no)
      | None => hull (range_of r yes) (range_of r no)
      end
  end.

Lemma op_range_ok x X v r o : in_intervals x X -> op_defined v o ->
  (forall a, In a (needs v o) -> v a ∈ range_of r a) ->
  op_value x v o ∈ op_range X r (enclose_op o).
Proof.
  destruct o; simpl; auto 6 using sum_range_ok with enclosure. intros _ _ inside.
  destruct decided as [truth|] eqn:found;
    [apply (decided_ok v) in found; [destruct truth | auto] |];
    destruct holds_dec; try easy; auto with enclosure.
Qed.

(** * Ranges that no fact narrows, of the nodes that have a value on the whole box *)

Definition surely_valued (r : ranges) (o : op interval) :=
  match o with
  | Unary f a => has_range r a && defined_on f (range_of r a)
  | If test yes no =>
      has_range r (subject test) &&
      match decided r test with
      | Some truth => has_range r (if truth then yes else no)
      | None => has_range r yes && has_range r no
      end
  | _ => forallb (has_range r) (operands o)
  end.

Lemma surely_valued_ok v r o : in_ranges v r -> surely_valued r (enclose_op o) = true ->
  op_defined v o /\ forall a, In a (needs v o) -> has_range r a = true.
Proof.
  intros inside. destruct o; cbn [surely_valued enclose_op op_defined needs]; intros passed.
  - easy.
  - split; [easy |]. apply forallb_forall. rewrite <- passed. simpl. unfold enclose_terms.
    rewrite map_map. f_equal. apply map_ext. now intros [].
  - split_tests. split; [eauto using defined_on_ok | now intros ? [<- | []]].
  - split; [easy | now apply forallb_forall].
  - split_tests. split; [easy |]. intros ? [<- | [<- | []]]; [easy |].
    destruct decided as [truth|] eqn:found;
      [apply (decided_ok v) in found; [destruct truth | easy] | split_tests];
        now destruct holds_dec.
Qed.

Fixpoint plain_ranges (X : list interval) (t : tape interval) : ranges :=
  match t with
  | [] => no_ranges
  | (n, o) :: rest =>
      let r := plain_ranges X rest in
      if surely_valued r o then with_range n (op_range X r o) r else r
  end.

Lemma plain_ranges_ok x X v t :
  in_intervals x X -> computes x v t -> in_ranges v (plain_ranges X (enclose_tape t)).
Proof.
  intros inside. induction t as [| [n o] rest IH]; simpl; [auto using no_ranges_ok |].
  intros [value earlier%IH]%computes_tail. destruct surely_valued eqn:defined; [| easy].
  apply (surely_valued_ok v) in defined as [? _]; [| easy].
  apply with_range_ok; [rewrite value | easy]. now apply op_range_ok.
Qed.

Lemma plain_ranges_valued x X v t : ordered t = true -> in_intervals x X -> computes x v t ->
  forall n, has_range (plain_ranges X (enclose_tape t)) n = true -> valued t v n.
Proof.
  intros order inside computed. generalize (incl_refl t). generalize t at 1 3.
  intros part. induction part as [| [m o] rest IH]; simpl; intros included n; [now destruct n |].
  apply incl_cons_inv in included as [listed included]. specialize (IH included).
  destruct surely_valued eqn:defined; [| apply IH]. intros [-> |]%has_range_with_range; [| auto].
  apply (surely_valued_ok v) in defined as [? ?]; [apply (valued_by _ _ _ o); auto |].
  apply (plain_ranges_ok x); [easy |]. intros ? ? ?. now apply computed, included.
Qed.

End Intervals.
