(** What a section of a certificate establishes. These three theorems are what an export uses. *)

From Rkz.Checker Require Export Tree Line.

Definition entry (n : node) (o : op Q) := (n, o).

(** Says whether an atom is false on the whole box, by interval evaluation. *)
Definition falsifier (t : tape Q) (b : box) (arith : arithmetic) : atom -> bool :=
  let no_facts := enclose (Problem t [] []) in
  let r := match narrowed [] no_facts (enclose_box b) (nodes no_facts) with Some r => r | None =>
      no_ranges end in
  fun a =>
    is_positive_if (negb (fst a))
      (neg (sum_range (of_Q (fst (snd a))) (enclose_terms (snd (snd a))) r)).

(** The atoms imply all the facts of some tree, or one of them is false on the whole box. *)
Definition impossible_in (ladder : list arithmetic) t b (trees : forest) :=
  let refuted := refuted_by t (refuted_in trees) in
  let falsifiers := map (falsifier t b) ladder in
  fun known : list atom => refuted known ||| any (fun is_false => any is_false known) falsifiers.

Lemma impossible_in_ok {here : site} ladder b trees : in_box b the_point ->
  all_refuted the_tape b (refuted_in trees) ->
  forall known, impossible_in ladder the_tape b trees known = true -> ~ all_true known.
Proof.
  intros inside refuted known [passed | passed]%either true_atoms.
  - exact (refuted_on _ _ refuted inside _ passed true_atoms).
  - apply any_ok in passed as (? & (arith & <- & _)%in_map_iff & (a & listed & is_false)%any_ok).
    destruct (proj1 (Forall_forall _ _) true_atoms a listed)
      as (r & [have_values value] & [_ sign]).
    specialize (sign I).
    apply (is_positive_if_ok _ (- r)) in is_false; [destruct (fst a); simpl in *; lra |].
    rewrite <- value. apply neg_ok, sum_range_ok, of_Q_ok. intros n used.
    destruct (narrowed_ok [] (Problem the_tape [] []) _ _ the_values (enclose_box_ok _ _ inside))
      with (t := the_tape) as (ranges & found & enclosed);
        [now split; [apply site_computes |] | easy |].
    cbn [nodes enclose] in *. rewrite found.
    now apply enclosed, (proj1 (Forall_forall _ _) have_values).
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

(** The first arithmetic is nearly always enough for the statement, and the last can be slow. *)
Definition accepts (ladder : list arithmetic) t b trees (q : question) (s : statement) :=
  ordered t &&& inhabited_box b &&&
  any (fun tried => answers (table_of t) (impossible_in tried t b trees) q 0 [] [] s)
    [firstn 1 ladder; ladder] &&&
  replay ladder t b trees.

Lemma accepts_sound ladder t b trees q s x : accepts ladder t b trees q s = true ->
  in_box b x -> exists here : site, the_point = x /\ answer q 0 [] s.
Proof.
  intros [[[order _]%both (tried & _ & answered)%any_ok]%both replayed]%both inside.
  pose (here := site_at t order x). exists here. split; [easy |].
  refine (@answers_sound here _ (impossible_in_ok tried b trees inside _) q s 0%nat [] [] []
    (Forall2_nil _) (Forall_nil _) answered).
  exact (proj2 (replay_sound _) _ _ _ replayed).
Qed.

Lemma accepts_corner ladder t b trees q s :
  accepts ladder t b trees q s = true -> in_box b (corner b).
Proof. now intros [[[_ ?%corner_ok]%both _]%both _]%both. Qed.

Theorem by_trees ladder t domain trees s :
  accepts ladder t domain trees (Holds domain) s = true -> everywhere [] s.
Proof.
  intros passed. apply (every_point domain s 0 [] _ (accepts_corner _ _ _ _ _ _ passed)).
  intros x inside _. now destruct (accepts_sound _ _ _ _ _ _ _ passed inside) as (here & <- & ?).
Qed.

Definition point_box (witness : list Q) : box := map (fun c => (Some c, Some c)) witness.

Theorem by_witness ladder t witness s :
  accepts ladder t (point_box witness) Done Attained s = true -> somewhere [] s.
Proof.
  intros passed.
  now destruct (accepts_sound _ _ _ _ _ _ _ passed (accepts_corner _ _ _ _ _ _ passed))
    as (? & _ & ?).
Qed.

Theorem by_counterexample ladder t witness s :
  accepts ladder t (point_box witness) Done Fails s = true -> ~ everywhere [] s.
Proof.
  intros passed.
  now destruct (accepts_sound _ _ _ _ _ _ _ passed (accepts_corner _ _ _ _ _ _ passed))
    as (? & _ & ?).
Qed.
