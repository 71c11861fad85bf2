(** The rule [face]: moving a solution onto a face of the box lowers no margin that matters. *)

From Rkz.Checker Require Export Slope Box.

(** Variables, each with [true] for its upper end. *)
Definition fixed_ends := list (nat * bool).

Fixpoint face_of (b : box) (ends : fixed_ends) : option box :=
  match ends with
  | [] => Some b
  | (i, upper) :: rest =>
      do e <- (if upper then snd else fst) (side_of b i);
      do face <- face_of b rest;
      Some (with_side face i (Some e, Some e))
  end.

Definition moved (ends : fixed_ends) (x y : point) :=
  forall i, y i = x i \/ exists upper, In (i, upper) ends /\ signed upper (y i - x i).

Lemma onto_face b x ends : in_box b x -> forall face, face_of b ends = Some face ->
  exists y, in_box b y /\ in_box face y /\ moved ends x y.
Proof.
  intros inside. induction ends as [| [i upper] rest IH]; simpl; intros face.
  - intros [= <-]. exists x. unfold moved. auto.
  - destruct (_ (side_of b i)) as [e|] eqn:the_end; [| easy].
    destruct face_of as [larger|]; [intros [= <-] | easy].
    destruct (IH _ eq_refl) as (y & in_b & in_larger & steps).
    assert (on_side (side_of b i) (Q2R e) /\ signed upper (Q2R e - x i)) as [? ?].
    { generalize (inside i). unfold on_side.
      destruct (side_of b i) as [[l|] [h|]], upper; simpl in *; try easy;
        injection the_end as ->; lra. }
    exists (move y i (Q2R e)). split; [now apply in_box_move |]. split; intros j; unfold move.
    + rewrite side_of_with_side. destruct Nat.eqb; [split; simpl; lra | easy].
    + destruct (Nat.eqb_spec j i) as [-> |]; [right; exists upper; simpl; auto |].
      destruct (steps j) as [| (u & ? & ?)]; [auto | right; exists u; simpl; auto].
Qed.

Section Face.
Context {arith : arithmetic}.

(** A node, its variable if it is one, and its slopes. *)
Definition linearize (r : ranges) (t : tape interval) :=
  map (fun '(n, o) => (n, match o with Input i => inl i | _ => inr (slopes r n o) end)) t.

Definition helps (ends : fixed_ends) (i : nat) (W : interval) :=
  forallb (fun '(j, upper) =>
    negb (j =? i)%nat || if upper : bool then is_nonneg W else is_nonpos W) ends.

(** The gradient of a weighted sum of nodes, in reverse mode, has the signs that the face needs. *)
Fixpoint rises (ends : fixed_ends) (t : list (node * (nat + option weights))) (ws : weights) :
  bool :=
  match ws, t with
  | [], _ => true
  | _, [] => false
  | (W, m) :: others, (n, kind) :: rest =>
      if (m =? n)%positive then
        match kind with
        | inl i => helps ends i W &&& rises ends rest others
        | inr (Some slopes) => rises ends rest (spread W slopes others)
        | inr None => false
        end
      else rises ends rest ws
  end.

Lemma rises_ok ends x y v w r t : moved ends x y -> in_ranges v r -> in_ranges w r ->
  computes x v t -> computes y w t -> forall ws s, weighs ws (fun a => w a - v a) s ->
  rises ends (linearize r (enclose_tape t)) ws = true -> 0 <= s.
Proof.
  intros steps before after.
  induction t as [| [n o] rest IH]; intros old new [| [W m] others] s value;
    try (simpl in value; lra); [easy |].
  apply computes_tail in old as [old_here old], new as [new_here new]. specialize (IH old new).
  cbn [rises linearize enclose_tape map]. destruct (Pos.eqb_spec m n) as [-> |]; [| now apply IH].
  destruct value as (k & weight & remaining).
  generalize (fun ws => slopes_ok x y v w r n o ws before after old_here new_here).
  destruct o as [i | | | |]; cbn [enclose_op]; intros changes.
  2-5: destruct slopes as [ws|]; [apply IH | easy];
    apply (weighs_same _ _ _ _ (spread_ok _ _ _ _ weight _ _ _ remaining (changes _ eq_refl)));
      ring.
  intros [helping later%(IH _ _ remaining)]%both. rewrite old_here, new_here in later.
  simpl in later. destruct (steps i) as [same | (upper & listed & direction)]; [nra |].
  unfold helps in helping. rewrite forallb_forall in helping. apply helping in listed.
  rewrite Nat.eqb_refl in listed. destruct upper; simpl in *; signs; nra.
Qed.

Definition face (p : problem interval) (b : box) (ends : fixed_ends) :=
  let r := plain_ranges (enclose_box b) (nodes p) in
  let t := linearize r (nodes p) in
  forallb (fun f =>
    has_range r (subject f) &&&
    match decided r f with
    | Some true => true
    | _ => rises ends t [(if at_least f then one else neg one, subject f)]
    end) (facts p).

Theorem face_sound p b ends smaller : ordered (nodes p) = true -> face_of b ends = Some smaller ->
  face (enclose p) b ends = true -> unsolvable p smaller -> unsolvable p b.
Proof.
  intros order found monotone none x v inside [old true_facts].
  destruct (onto_face _ _ _ inside _ found) as (y & in_b%enclose_box_ok & in_face & steps).
  pose proof (valuation_ok y _ order) as new. set (w := valuation y _) in new.
  pose proof (plain_ranges_ok _ _ _ _ (enclose_box_ok _ _ inside) old) as before.
  pose proof (plain_ranges_ok _ _ _ _ in_b new) as after.
  apply (none y w in_face). split; [easy |]. intros f listed.
  unfold face in monotone. rewrite enclose_facts, forallb_forall in monotone.
  destruct (both _ _ (monotone _ (in_map _ _ _ listed))) as [defined rising].
  split; [exact (plain_ranges_valued _ _ _ _ order in_b new _ defined) |].
  destruct decided as [[]|] eqn:always; [exact (decided_ok _ _ _ _ (after _) always) | |].
  all: apply (rises_ok _ _ _ _ _ _ _ steps before after old new _
    (margin f (w (subject f)) - margin f (v (subject f)))) in rising.
  1, 3: generalize (proj2 (true_facts f listed)); unfold holds; destruct strict; simpl; lra.
  all: unfold margin; simpl at_least.
  all: destruct at_least; [apply (weighs_one _ _ _ 1) | apply (weighs_one _ _ _ (-1))];
    auto with enclosure; simpl; ring.
Qed.

End Face.
