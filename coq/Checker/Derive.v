(** The rule [derive]: the mean value theorem along one variable. Slide a solution to a surface.
    Either
    the last fact holds there too, or somewhere on the way its margin grows away from the surface.
    *)

From Coq Require Import FMapPositive Qabs.
From Rkz.Checker Require Export Algebra Case Slide.

Record slide := Slide {
  sliding : nat;
  (** Whether the variable lies above the surface, and whether it lies off it. *)
  lies_above : bool;
  lies_off : bool;
  surface : coefficient;
  (** As for [case], the fact that the variable is on the other side, with its new nodes. *)
  side_nodes : tape Q;
  other_side : fact Q;
}.

Definition stronger (a b : atom) :=
  let k := Qabs (leading (snd b) / leading (snd a)) in
  implb (fst b) (fst a) &&& (0 <? Qnum k)%Z &&& same (multiple k (snd a)) (snd b).

Section Search.
Variables (shapes : table) (usable : list node) (staying : translation).

Fixpoint polynomial_form (c : coefficient) : option form :=
  match c with
  | Rational c => Some (scalar (Qred c))
  | Node n => if among usable n then form_in staying n else None
  | Plus a b => do a <- polynomial_form a; do b <- polynomial_form b; Some (add_multiple a 1 b)
  | Times a b => do a <- polynomial_form a; do b <- polynomial_form b; multiply shapes b a
  | Squared a => do a <- polynomial_form a; raise shapes a 2
  end.

End Search.

(** [a] is further out than [b], as seen from the surface. *)
Definition beyond (s : slide) (strictly : bool) (a b : form) : atom :=
  (strictly, if lies_above s then difference a b else difference b a).

Definition off_the_ends (range : side) (own : form) : list atom :=
  match fst range with Some l => [(true, difference own (scalar l))] | None => [] end ++
  match snd range with Some h => [(true, difference (scalar h) own)] | None => [] end.

(** [t] is the problem's tape with the [side_nodes], of which the [usable] ones have values. *)
Definition slides (p : problem Q) (b : box) (s : slide) t usable (new : tape Q) refuted : bool :=
  let shapes := table_of new in
  let impossible := refuted_by new refuted in
  let inputs (own : option form) i := if (i =? sliding s)%nat then own else inputs_on shapes b i in
  let staying := translate shapes (inputs None) t in
  let given := atoms_of staying (facts p) in
  let range := side_of b (sliding s) in
  if_found (input shapes (sliding s)) (fun own =>
  if_found (polynomial_form shapes usable staying (surface s)) (fun level =>
  if_found (hd_error (rev (facts p))) (fun last =>
  let between := beyond s true own level :: off_the_ends range own ++ given in
  let motions := motions_of shapes impossible given between (sliding s) own level staying
    (nodes (live (Problem t [] [last]))) in
  if_found (PositiveMap.find (subject last) motions) (fun m =>
  let rise := if at_least last then its_slope m else opposite (its_slope m) in
  any (fun a => stronger a (beyond s (lies_off s) own level))
    (atoms_of (translate shapes (inputs (Some own)) t) [negated (other_side s)]) &&&
  match (if lies_above s then fst else snd) range with
  | Some near => impossible (beyond s true (scalar near) level :: given)
  | None => true
  end &&&
  impossible ((lies_off s || strict last, margin_form last (at_surface m)) :: given) &&&
  impossible (beyond s (negb (lies_off s)) rise (scalar 0) :: between))))).

Section Forms.
Context {here : site}.

Lemma true_atom strictly a r : stands_for a r -> positive_if strictly r -> tests (strictly, a) True.
Proof. now exists r. Qed.

Lemma beyond_ok s strictly a b r q : stands_for a r -> stands_for b q ->
  positive_if strictly (if lies_above s then r - q else q - r) ->
  tests (beyond s strictly a b) True.
Proof. intros ? ?. unfold beyond. destruct lies_above; now apply true_atom, difference_ok. Qed.

Lemma stronger_ok a b r :
  stronger a b = true -> tests a True -> stands_for (snd b) r -> positive_if (fst b) r.
Proof.
  unfold stronger. generalize (Qabs (leading (snd b) / leading (snd a))).
  intros k [[strictness positive%Z.ltb_lt%IZR_lt]%both equal]%both
    (q & value%(multiple_ok _ _ k) & [_ sign]) other.
  assert (0 < Q2R k) by now apply Rdiv_lt_0_compat, IZR_lt. specialize (sign I).
  rewrite <- (same_value _ _ _ _ _ _ equal value other).
  destruct (fst a), (fst b); try easy; simpl in *; nra.
Qed.

Lemma polynomial_form_ok usable staying v c :
  (forall n, In n usable -> denotes (form_in staying n) (v n)) ->
  denotes (polynomial_form (table_of the_tape) usable staying c) (evaluate v (expand c)).
Proof.
  intros each. induction c; cbn [polynomial_form expand]; rewrite ?of_node_ok, ?plus_ok, ?times_ok;
    repeat (eapply denotes_bind; [eassumption | intros ? ?]).
  - simpl. rewrite <- Q2R_reduced. apply denotes_some, scalar_ok.
  - destruct among eqn:listed; [auto using among_ok | easy].
  - eapply denotes_some, represents_as; [now apply add_multiple_ok; eauto | rewrite Q2R_int; ring].
  - rewrite Rmult_comm. now apply multiply_ok.
  - eapply denotes_as; [now apply raise_ok; eauto | ring].
Qed.

End Forms.

Section Soundness.
Variables (p : problem Q) (b : box) (s : slide) (t : tape Q) (usable : list node).
Variables (new : tape Q) (order : ordered new = true) (refuted : list (list (fact Q))).
Variables (x : point) (v : values).
Hypotheses (never : all_refuted new b refuted) (inside : in_box b x).
Hypothesis solved : solution (Problem t (assumptions p) (denial p)) x v.
Hypothesis usable_ok : forall n, In n usable -> valued t v n.
Hypothesis this_side : true_of t v (negated (other_side s)).

Notation i := (sliding s).
Notation shapes := (table_of new).
Notation site_on := (site_on new order x i).

Lemma inputs_ok a own : @denotes (site_on a) own (x i) ->
  forall j, @denotes (site_on a) (if (j =? i)%nat then own else inputs_on shapes b j) (x j).
Proof.
  intros ? j. generalize (@inputs_on_ok (site_on a) b j). simpl the_point. unfold move.
  destruct (Nat.eqb_spec j i) as [-> |]; auto.
Qed.

Lemma oracle_ok a : on_side (side_of b i) a ->
  forall known, refuted_by new refuted known = true -> ~ @all_true (site_on a) known.
Proof. intros. now apply (@refuted_on (site_on a) b refuted); try apply in_box_move. Qed.

Lemma slides_sound : slides p b s t usable new refuted = false.
Proof.
  apply not_true_is_false. destruct solved as [computed true_facts]. cbn [nodes] in computed.
  unfold slides.
  set (staying := translate _ _ t). set (given := atoms_of staying _).
  intros (own & is_own & (level & is_level &
    (last & is_last & (m & found & checks)%if_found_ok)%if_found_ok)%if_found_ok)%if_found_ok.
  apply both in checks as [[[on_this_side in_the_box]%both on_surface]%both grows].
  assert (stays : forall a n, valued t v n -> @denotes (site_on a) (form_in staying n) (v n)).
  { intros a. now apply
      (@translate_ok (site_on a) t x v _ computed (inputs_ok a None ltac:(easy))). }
  assert (given_true : forall a, @all_true (site_on a) given).
  { intros a. now apply
      (@atoms_of_ok (site_on a) t x v _ computed (inputs_ok a None ltac:(easy))). }
  assert (own_ok : forall a, @stands_for (site_on a) own a).
  { intros a. generalize (@input_ok (site_on a) i _ is_own). simpl. unfold move.
    now rewrite Nat.eqb_refl. }
  set (e := evaluate v (expand (surface s))).
  assert (level_ok : forall a, @stands_for (site_on a) level e).
  { intros a. apply (@polynomial_form_ok (site_on a) usable staying); auto. }
  assert (side : positive_if (lies_off s) (if lies_above s then x i - e else e - x i)).
  { apply any_ok in on_this_side as (a & listed & implied).
    apply (@stronger_ok (site_on (x i)) _ _ _ implied);
      [| simpl; destruct lies_above; now apply difference_ok].
    clear implied. revert a listed. apply Forall_forall.
    apply (@atoms_of_ok (site_on (x i)) t x v _ computed);
      [now apply inputs_ok, denotes_some | now intros f [<- | []]]. }
  assert (sign : 0 <= if lies_above s then x i - e else e - x i)
    by (destruct lies_off; simpl in side; lra).
  assert (surface_inside : on_side (side_of b i) e).
  { assert (near : forall c, (if lies_above s then fst else snd) (side_of b i) = Some c ->
      ~ 0 < if lies_above s then Q2R c - e else e - Q2R c).
    { intros c the_end ?. rewrite the_end in in_the_box.
      apply (oracle_ok _ (inside i) _ in_the_box).
      constructor; [| apply given_true].
      now apply (beyond_ok _ _ _ _ _ _ (scalar_ok _ _ c) (level_ok _)). }
    generalize (inside i). unfold on_side.
    destruct lies_above, (side_of b i) as [[l|] [h|]]; simpl in *;
      try specialize (near _ eq_refl); lra. }
  assert (midway_inside : forall a, strictly_between e a (x i) -> on_side (side_of b i) a).
  { intros a. generalize (inside i) surface_inside. unfold on_side, strictly_between.
    destruct (side_of b i) as [[|] [|]]; simpl; lra. }
  set (between := _ :: _ ++ given) in *.
  assert (between_true : forall a, strictly_between e a (x i) -> @all_true (site_on a) between).
  { intros a passed. unfold strictly_between in passed. constructor.
    - apply (beyond_ok _ _ _ _ _ _ (own_ok a) (level_ok a)). simpl. destruct lies_above; lra.
    - generalize (inside i) surface_inside. unfold on_side, off_the_ends.
      destruct (side_of b i) as [[|] [|]]; simpl; intros; repeat apply Forall_cons;
        try apply given_true;
        (eapply true_atom; [apply difference_ok; apply own_ok || apply scalar_ok | simpl; lra]). }
  assert (true_of t v last) as [has_value true_last].
  { apply true_facts, in_rev. change (In last (rev (facts p))).
    destruct rev; [easy | left; now injection is_last]. }
  eapply (motions_ok new order x i e) with (t := t) (v := v) in found; eauto using reached_incl.
  2: intros a [-> |]; apply oracle_ok; auto.
  2: intros; now eapply stays; eauto.
  2: apply reached_incl.
  destruct found as (g & g' & [start there ? ? midway]).
  assert (fails : ~ positive_if (lies_off s || strict last) (margin last (g e))).
  { intros ?. apply (oracle_ok _ (inside i) _ on_surface). constructor; [| apply given_true].
    now apply (true_atom _ _ _ (margin_form_ok _ _ _ there)). }
  unfold holds in true_last. rewrite <- start in true_last.
  destruct (Req_dec e (x i)) as [same | different].
  { rewrite <- same in *. destruct lies_off, lies_above; simpl in *; lra || easy. }
  destruct (cauchy_mean_value g id g' (fun _ => 1) e (x i)) as (c & passed & mean);
    auto using derivable_pt_lim_id; [apply midway |]. unfold id in mean.
  pose (rise := if at_least last then g' c else - g' c).
  assert (flat : ~ positive_if (negb (lies_off s)) (if lies_above s then rise - 0 else 0 - rise)).
  { intros ?. apply (oracle_ok _ (midway_inside _ passed) _ grows).
    constructor; [| now apply between_true].
    apply (beyond_ok _ _ _ _ rise 0); [| apply integer_ok | easy].
    unfold rise. destruct at_least; [| apply opposite_ok]; now apply midway. }
  revert side true_last fails flat mean. unfold rise, margin.
  generalize (g e) (g (x i)) (g' c) e (x i). clear.
  destruct lies_off, lies_above, at_least, strict; simpl; intros; nra.
Qed.

End Soundness.

(** The first child, in which the variable is on the other side, if the others cover the rest. *)
Definition derives (p : problem Q) (b : box) (s : slide) (new : tape Q) refuted :
  option (problem Q) :=
  do (t, usable) <- extended p (side_nodes s);
  if among usable (subject (other_side s)) &&& slides p b s t usable new refuted
  then Some (assuming t p (other_side s)) else None.

Theorem derive_sound p b s new refuted first :
  ordered new = true -> derives p b s new refuted = Some first ->
  unsolvable first b -> all_refuted new b refuted -> unsolvable p b.
Proof.
  intros order. unfold derives. destruct extended as [[t usable]|] eqn:found; [| easy].
  destruct (among _ _ &&& _) eqn:checks; [intros [= <-] | easy].
  apply both in checks as [listed%among_ok covered].
  intros elsewhere never x v inside solved.
  destruct (extended_ok _ _ _ _ solved _ _ found) as (w & solved' & has_value).
  destruct (holds_dec w (other_side s)) as [| this_side%negated_ok].
  - apply (elsewhere x w inside), assuming_ok; [| split]; auto.
  - rewrite (slides_sound p b s t usable new order refuted x w) in covered; try easy.
    split; [now apply has_value | easy].
Qed.
