(** What a section of a certificate establishes. These three theorems are what an export uses. *)

From Rkz.Checker Require Export Tree Line.

Definition entry (n : node) (o : op Q) := (n, o).

(** Facts, and a tree which shows that they do not hold together anywhere in the domain. *)
Inductive refutation := Refutation (assumed denying : list (fact Q)) (steps : tree).

Definition problem_of (t : tape Q) (r : refutation) :=
  let '(Refutation assumed denying _) := r in Problem t assumed denying.

(** Says whether an atom is false on the whole box, by interval evaluation. *)
Definition falsifier (t : tape Q) (b : box) (arith : arithmetic) : atom -> bool :=
  let r := plain_ranges (enclose_box b) (enclose_tape t) in
  fun a =>
    is_positive_if (negb (fst a))
      (neg (sum_range (of_Q (fst (snd a))) (enclose_terms (snd (snd a))) r)).

(** The atoms imply all the facts of some refutation, or one of them is false on the whole box. *)
Definition impossible_in (ladder : list arithmetic) t b (refutations : list refutation) :=
  let with_form f := (f, form_of t (subject f)) in
  let refuted := map (fun r => map with_form (rev (facts (problem_of t r)))) refutations in
  let falsifiers := map (falsifier t b) ladder in
  fun known : list atom =>
    any (fun fs => all (fun '(f, F) => any (fun a => implies a f F) known) fs) refuted
    ||| any (fun is_false => any is_false known) falsifiers.

Lemma impossible_in_ok {here : site} ladder b refutations : in_box b the_point ->
  (forall r, In r refutations -> ~ solution (problem_of the_tape r) the_point the_values) ->
  forall known, impossible_in ladder the_tape b refutations known = true -> ~ all_true known.
Proof.
  intros inside refuted known passed true_atoms. unfold all_true in true_atoms.
  rewrite Forall_forall in true_atoms. apply either in passed as [passed | passed].
  - apply any_ok in passed as (fs & (r & <- & listed)%in_map_iff & implied).
    apply (refuted r listed). destruct r. split; [apply site_computes |].
    intros f among%in_rev%(in_map (fun f => (f, form_of the_tape (subject f)))).
    apply (all_ok _ _ implied), any_ok in among as (a & ?%true_atoms & stronger).
    now apply (implies_ok a _ True).
  - apply any_ok in passed as (? & (arith & <- & _)%in_map_iff & (a & listed & is_false)%any_ok).
    destruct (true_atoms a listed) as (r & [_ value] & [_ sign]). specialize (sign I).
    apply (is_positive_if_ok _ (- r)) in is_false; [destruct (fst a); simpl in *; lra |].
    rewrite <- value. apply neg_ok, sum_range_ok, of_Q_ok. intros n _.
    exact (plain_ranges_ok _ _ _ _ (enclose_box_ok _ _ inside) site_computes n).
Qed.

Definition corner (b : box) : point :=
  fun i => match side_of b i with (Some c, _) | (None, Some c) => Q2R c | _ => 0 end.

Definition inhabited_box (b : box) :=
  forallb (fun s : side => match s with (Some l, Some h) => Qle_bool l h | _ => true end) b.

Lemma corner_ok b : inhabited_box b = true -> in_box b (corner b).
Proof.
  intros test i. unfold corner, side_of. revert i.
  induction b as [| s rest IH]; [now intros [] |]. apply andb_prop in test as [first others].
  intros [| i]; [| now apply IH]. unfold on_side.
  destruct s as [[l|] [h|]]; simpl; try apply Qle_bool_iff, Qle_Rle in first; lra.
Qed.

Definition accepts (ladder : list arithmetic) t b refutations (q : question) (s : statement) :=
  ordered t &&& inhabited_box b &&&
  answers (table_of t) (impossible_in ladder t b refutations) q 0 [] [] s &&&
  all (fun r => let '(Refutation _ _ steps) := r in replay ladder (pruned (problem_of t r)) b steps)
    refutations.

Lemma accepts_sound ladder t b refutations q s x : accepts ladder t b refutations q s = true ->
  in_box b x -> exists here : site, the_point = x /\ answer q 0 [] s.
Proof.
  intros [[[order _]%both answered]%both replayed]%both inside.
  destruct (values_exist x t order) as [v computed].
  pose (here := Build_site t x v order computed). exists here. split; [easy |].
  refine (@answers_sound here _ (impossible_in_ok ladder b refutations inside _) q s 0%nat [] [] []
    (Forall2_nil _) (Forall_nil _) answered).
  intros [] passed%(all_ok _ _ replayed) solved%(cut_solution operands).
  exact (replay_sound _ _ _ _ passed _ _ inside solved).
Qed.

Lemma accepts_corner ladder t b refutations q s :
  accepts ladder t b refutations q s = true -> in_box b (corner b).
Proof. now intros [[[_ ?%corner_ok]%both _]%both _]%both. Qed.

Theorem by_trees ladder t domain refutations s :
  accepts ladder t domain refutations (Holds domain) s = true -> everywhere [] s.
Proof.
  intros passed. apply (every_point domain s 0 [] _ (accepts_corner _ _ _ _ _ _ passed)).
  intros x inside _. now destruct (accepts_sound _ _ _ _ _ _ _ passed inside) as (here & <- & ?).
Qed.

Definition point_box (witness : list Q) : box := map (fun c => (Some c, Some c)) witness.

Theorem by_witness ladder t witness s :
  accepts ladder t (point_box witness) [] Attained s = true -> somewhere [] s.
Proof.
  intros passed.
  now destruct (accepts_sound _ _ _ _ _ _ _ passed (accepts_corner _ _ _ _ _ _ passed)) as (? & _ & ?).
Qed.

Theorem by_counterexample ladder t witness s :
  accepts ladder t (point_box witness) [] Fails s = true -> ~ everywhere [] s.
Proof.
  intros passed.
  now destruct (accepts_sound _ _ _ _ _ _ _ passed (accepts_corner _ _ _ _ _ _ passed)) as (? & _ & ?).
Qed.
