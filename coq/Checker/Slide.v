(** For the rule [derive]: each node as a function of one variable, which slides from a solution to
    a
    surface. *)

From Coq Require Import FMapPositive.
From Rkz.Checker Require Export Differentiate Restate.

(** A node's forms: on the surface, on the way there, and its derivative on the way. *)
Record motion := Motion { at_surface : form; on_the_way : form; its_slope : form }.

Section Search.
Variables (shapes : table) (impossible : list atom -> bool).
(** What is known everywhere on the way, and what between its ends. *)
Variables (given between : list atom).
Variables (variable : nat) (own level : form) (staying : translation).

Definition resting (a : form) := Motion a a (scalar 0).

Definition plus_multiple (m : motion) (k : Q) (n : motion) :=
  let part f :=
    add_multiple (f m) k (f n) in Motion (part at_surface) (part on_the_way) (part its_slope).

Definition unary_motion (f : unary) (a : motion) :=
  let build known operand :=
    if in_domain shapes impossible known f operand then simple_unary shapes f operand else None in
  do there <- build given (at_surface a);
  do value <- build between (on_the_way a);
  do outer <- outer_slope shapes impossible between f (on_the_way a) value;
  option_map (Motion there value) (simple_product shapes outer (its_slope a)).

Definition binary_motion (f : binary) (a b : motion) :=
  let chain p q :=
    do first <- simple_product shapes (on_the_way p) (its_slope a);
    do second <- simple_product shapes (on_the_way q) (its_slope b);
    Some (add_multiple first 1 second) in
  match f with
  | Product =>
      do there <- simple_product shapes (at_surface a) (at_surface b);
      do value <- simple_product shapes (on_the_way a) (on_the_way b);
      option_map (Motion there value) (chain b a)
  | Norm =>
      do there <- apply_binary shapes Norm (at_surface a) (at_surface b);
      do value <- apply_binary shapes Norm (on_the_way a) (on_the_way b);
      do sum <- chain a b;
      option_map (Motion there value) (divided shapes impossible between 1 sum value)
  | Max => None
  end.

Fixpoint sum_motion (start : motion) (terms : list (Q * node)) (motions : node -> option motion) :=
  match terms with
  | [] => Some start
  | (k, a) :: rest => do a <- motions a; sum_motion (plus_multiple start k a) rest motions
  end.

Definition op_motion (motions : node -> option motion) (o : op Q) :=
  match o with
  | Input i => if (i =? variable)%nat then Some (Motion level own (scalar 1)) else None
  | Sum c terms => sum_motion (resting (scalar c)) terms motions
  | Unary f a => do a <- motions a; unary_motion f a
  | Binary f a b => do a <- motions a; do b <- motions b; binary_motion f a b
  | If _ _ _ => None
  end.

Fixpoint motions_of (t : tape Q) : PositiveMap.t motion :=
  match t with
  | [] => PositiveMap.empty _
  | (n, o) :: rest =>
      let earlier := motions_of rest in
      match
        match form_in staying n with
        | Some a => Some (resting a)
        | None => op_motion (fun a => PositiveMap.find a earlier) o
        end
      with Some m => PositiveMap.add n m earlier | None => earlier end
  end.

End Search.

Section Soundness.
Variables (new : tape Q) (order : ordered new = true) (x : point) (variable : nat) (surface : R).
Variables (impossible : list atom -> bool) (given between : list atom).
Variables (own level : form) (staying : translation).

Definition site_on (s : R) := site_at new order (move x variable s).
Notation shapes := (table_of new).
Notation start := (x variable).
Notation passed := (fun s => strictly_between surface s start).
Notation "a 'is' r 'at' s" := (@stands_for (site_on s) a r) (at level 70).

Hypothesis impossible_ok : forall s, s = start \/ passed s ->
  forall known, impossible known = true -> ~ @all_true (site_on s) known.
Hypothesis given_true : @all_true (site_on start) given.
Hypothesis between_true : forall s, passed s -> @all_true (site_on s) between.
Hypothesis own_ok : forall s, own is s at s.
Hypothesis level_ok : level is surface at start.

(** The forms describe a function [g] with derivative [g'], whose value at the solution is [r]. *)
Record describes (m : motion) (r : R) (g g' : R -> R) : Prop := {
  at_start : g start = r;
  at_end : at_surface m is g surface at start;
  continuous_at_start : continuity_pt g start;
  continuous_at_end : continuity_pt g surface;
  midway : forall s, passed s ->
    on_the_way m is g s at s /\ its_slope m is g' s at s /\ derivable_pt_lim g s (g' s);
}.

Definition follows (found : option motion) (r : R) :=
  forall m, found = Some m -> exists g g', describes m r g g'.

Lemma resting_ok a r : (forall s, a is r at s) -> describes (resting a) r (fun _ => r) (fun _ => 0).
Proof.
  intros value. split; [easy | apply value | now apply continuity_pt_const .. |].
  intros s _. split; [apply value | split; [apply integer_ok | apply derivable_pt_lim_const]].
Qed.

Lemma plus_multiple_ok m k n r q g g' h h' : describes m r g g' -> describes n q h h' ->
  describes (plus_multiple m k n) (r + Q2R k * q) (fun s => g s + Q2R k * h s) (fun s =>
      g' s + Q2R k * h' s).
Proof.
  intros [<- ? ? ? first] [<- ? ? ? second].
  split; [easy | now apply add_multiple_ok | now apply continuity_pt_plus, continuity_pt_scal .. |].
  intros s inside. destruct (first s inside) as (? & ? & ?), (second s inside) as (? & ? & ?).
  split; [| split]; [now apply add_multiple_ok ..
    | now apply derivable_pt_lim_plus, derivable_pt_lim_scal].
Qed.

Lemma unary_motion_ok f a r g g' : describes a r g g' -> unary_domain f r ->
  follows (unary_motion shapes impossible given between f a) (unary_value f r).
Proof.
  intros [<- there ? ? operand] domain m. unfold unary_motion.
  destruct (in_domain _ _ given _ _) eqn:defined_there; [| easy].
  destruct (simple_unary _ _ (at_surface a)) eqn:new_there; [| easy].
  destruct (in_domain _ _ between _ _) eqn:defined; [| easy].
  destruct (simple_unary _ _ (on_the_way a)) eqn:value; [| easy].
  destruct outer_slope eqn:outer; [| easy].
  destruct simple_product eqn:slope; [intros [= <-] | easy].
  apply (@in_domain_ok (site_on start) _ _
    (impossible_ok _ (or_introl eq_refl)) given_true _ _ _ there) in defined_there.
  exists (fun s => unary_value f (g s)), (fun s => slope_of f (g s) * g' s).
  split; [easy | exact (simple_unary_ok _ _ _ there defined_there _ new_there)
    | now apply (continuity_pt_comp g), unary_continuous .. |].
  intros s inside. destruct (operand s inside) as (here & inner & ?).
  pose proof (impossible_ok _ (or_intror inside)) as oracle.
  pose proof (between_true _ inside) as known.
  apply (@in_domain_ok (site_on s) _ _ oracle known _ _ _ here) in defined.
  apply (simple_unary_ok _ _ _ here defined) in value.
  apply (@outer_slope_ok (site_on s) _ _ oracle known _ _ _ _ _ here defined value) in outer
    as [? outer].
  split; [easy | split;
    [exact (simple_product_ok _ _ _ _ outer inner _ slope) | now apply (derivable_pt_lim_comp g)]].
Qed.

Lemma binary_motion_ok f a b r q g g' h h' : describes a r g g' -> describes b q h h' ->
  follows (binary_motion shapes impossible between f a b) (binary_value f r q).
Proof.
  intros [<- a_there ? ? first] [<- b_there ? ? second] m.
  destruct f; [| | easy]; cbn [binary_motion].
  - destruct simple_product eqn:there; [| easy].
    destruct (simple_product _ (on_the_way a) (on_the_way b)) eqn:value; [| easy].
    destruct (simple_product _ _ (its_slope a)) eqn:left; [| easy].
    destruct (simple_product _ _ (its_slope b)) eqn:right; [intros [= <-] | easy].
    exists (fun s => g s * h s), (fun s => g' s * h s + g s * h' s).
    split; [easy | exact (simple_product_ok _ _ _ _ a_there b_there _ there)
      | now apply continuity_pt_mult .. |].
    intros s inside. destruct (first s inside) as (A & A' & ?), (second s inside) as (B & B' & ?).
    split; [exact (simple_product_ok _ _ _ _ A B _ value) | split;
      [| now apply derivable_pt_lim_mult]].
    apply (simple_product_ok _ _ _ _ B A') in left. apply (simple_product_ok _ _ _ _ A B') in right.
    apply (represents_as _ _ _ _ _ (add_multiple_ok _ _ _ 1 _ _ _ left right)). rewrite Q2R_int.
    ring.
  - destruct apply_binary eqn:there; [| easy].
    destruct (apply_binary _ _ (on_the_way a) _) eqn:value; [| easy].
    destruct (simple_product _ _ (its_slope a)) eqn:left; [| easy].
    destruct (simple_product _ _ (its_slope b)) eqn:right; [| easy].
    destruct divided eqn:slope; [intros [= <-] | easy].
    pose (squares s := g s ^ 2 + h s ^ 2).
    assert (not_negative : forall s, 0 <= squares s) by (unfold squares; intros; nra).
    assert (forall s, continuity_pt g s -> continuity_pt h s ->
      continuity_pt (fun s => sqrt (squares s)) s).
    { intros. apply (continuity_pt_comp squares), continuity_pt_sqrt, not_negative.
      apply continuity_pt_plus; now apply (continuity_pt_comp _ (fun a => a ^ 2)),
        derivable_continuous_pt, derivable_pt_pow. }
    exists (fun s => sqrt (squares s)), (fun s => (g s * g' s + h s * h' s) / sqrt (squares s)).
    split; [easy | exact (apply_binary_ok Norm _ _ _ _ a_there b_there _ there) | auto .. |].
    intros s inside. destruct (first s inside) as (A & A' & dg), (second s inside) as (B & B' & dh).
    apply (apply_binary_ok Norm _ _ _ _ A B) in value.
    apply (simple_product_ok _ _ _ _ A A') in left. apply (simple_product_ok _ _ _ _ B B') in right.
    apply (@divided_ok (site_on s) _ _ (impossible_ok _ (or_intror inside))
      (between_true _ inside) _ _ _ _ _ _
      (add_multiple_ok _ _ _ 1 _ _ _ left right) value) in slope as [nonzero slope].
    rewrite Q2R_int, !Rmult_1_l in slope. split; [easy | split; [easy |]].
    change (sqrt (squares s) <> 0) in nonzero.
    assert (positive : 0 < squares s)
      by (destruct (not_negative s) as [| flat]; [easy | now rewrite <- flat, sqrt_0 in nonzero]).
    pose proof (derivable_pt_lim_plus _ _ _ _ _
      (derivable_pt_lim_comp _ _ _ _ _ dg (derivable_pt_lim_pow _ 2))
      (derivable_pt_lim_comp _ _ _ _ _ dh (derivable_pt_lim_pow _ 2))) as inner.
    apply (eq_ind _ _
      (derivable_pt_lim_comp squares _ _ _ _ inner (derivable_pt_lim_sqrt _ positive))).
    simpl. now field.
Qed.

Variables (t : tape Q) (v : values).
Hypothesis computed : computes x v t.
Hypothesis staying_ok : forall n a s, valued t v n -> form_in staying n = Some a -> a is v n at s.

Lemma op_motion_ok motions o :
  op_defined v o -> (forall a, In a (needs v o) -> follows (motions a) (v a)) ->
  follows (op_motion shapes impossible given between variable own level motions o) (op_value x v o).
Proof.
  destruct o as [i | c terms | f a | f a b |]; cbn [op_motion op_value needs operands];
    intros domain each; [.. | easy].
  - destruct (Nat.eqb_spec i variable) as [-> |]; [intros m [= <-] | easy]. exists id, (fun _ => 1).
    split; [easy | easy | apply derivable_continuous_pt, derivable_pt_id .. |].
    intros s _. split; [apply own_ok | split; [apply integer_ok | apply derivable_pt_lim_id]].
  - assert (exists g g', describes (resting (scalar c)) (Q2R c) g g') as before.
    { do 2 eexists. apply resting_ok. intros. apply scalar_ok. }
    revert before. generalize (resting (scalar c)) (Q2R c). clear domain.
    induction terms as [| [k a] rest IH]; simpl in *; intros sum r (g & g' & before).
    + rewrite Rplus_0_r. intros m [= <-]. eauto.
    + destruct (motions a) eqn:found; [| easy]. apply each in found as (h & h' & ?); [| auto].
      rewrite <- Rplus_assoc. apply IH; eauto using plus_multiple_ok.
  - destruct (motions a) eqn:found; [| easy]. apply each in found as (g & g' & ?); [| now left].
    eapply unary_motion_ok; eassumption.
  - destruct (motions a) eqn:first, (motions b) eqn:second; try easy.
    apply each in first as (g & g' & ?), second as (h & h' & ?); simpl; auto.
    eapply binary_motion_ok; eassumption.
Qed.

Theorem motions_ok part : incl part t -> forall n, valued t v n ->
  follows (PositiveMap.find n
    (motions_of shapes impossible given between variable own level staying part)) (v n).
Proof.
  induction part as [| [m o] rest IH]; [intros _ n _; simpl; now rewrite PositiveMap.gempty |].
  intros [listed included]%incl_cons_inv n has_value. specialize (IH included). cbn [motions_of].
  destruct (match form_in staying m with Some _ => _ | None => _ end) eqn:found; [| auto].
  destruct (Pos.eq_dec n m) as [-> |];
    [rewrite PositiveMap.gss, <- found | rewrite PositiveMap.gso; auto].
  destruct form_in eqn:stays; [intros ? [= <-]; do 2 eexists; apply resting_ok; eauto |].
  rewrite (computed _ _ listed). destruct has_value. apply op_motion_ok; eauto.
Qed.

End Soundness.
