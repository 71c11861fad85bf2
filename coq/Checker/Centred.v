(** The centred form of a node. Going down the tape, sums are written out, and so are products about
    the middles of their factors. Terms that cancel to first order then do so. *)

From Rkz.Checker Require Export Plane.

Section Centred.
Context {arith : arithmetic}.

Definition middle (A : interval) := option_map (anchor_point (At 512)) (ends A).

(** An affine function of the operands that equals the node. *)
Definition written_out (r : ranges) (o : op interval) : option affine :=
  match o with
  | Sum c terms => Some (c, terms)
  | Binary Product a b =>
      do P <- middle (range_of r a);
      do Q <- middle (range_of r b);
      Some (sub (mul (sub (range_of r a) P) (sub (range_of r b) Q)) (mul P Q), [(Q, a); (P, b)])
  | Unary (Power 2) a =>
      do P <- middle (range_of r a);
      Some (sub (square (sub (range_of r a) P)) (square P), [(add P P, a)])
  | _ => None
  end.

Fixpoint centre (r : ranges) (t : tape interval) (sum : affine) : interval :=
  match snd sum, t with
  | [], _ => fst sum
  | _, [] => whole
  | (W, m) :: others, (n, o) :: rest =>
      centre r rest
        (if (m =? n)%positive then
           add_scaled (fst sum, others) W
             match written_out r o with Some a => a | None => (range_of r n, []) end
         else sum)
  end.

(** [A] is the plain range of the node [n], with which [t] starts. *)
Definition centred_form (r : ranges) (t : tape interval) (n : node) (A : interval) :=
  if ends A then meet A (centre (with_range n A r) t (zero, [(one, n)])) else A.

Variables (t : tape Q) (x : point) (v : values).
Hypothesis computed : computes x v t.

Definition on_valued (ws : weights) := Forall (fun w => valued t v (snd w)) ws.

Lemma spread_on_valued W slopes : on_valued slopes ->
  forall ws, on_valued ws -> on_valued (spread W slopes ws).
Proof.
  induction 1 as [| [K n] rest here _ IH]; [easy |]. intros ws before. apply IH.
  induction before as [| [U m] others ? ? inserted]; [now repeat apply Forall_cons |].
  simpl. destruct Pos.compare; now repeat apply Forall_cons.
Qed.

Lemma middle_ok A P : middle A = Some P -> exists p, p ∈ P.
Proof. unfold middle. destruct ends; [intros [= <-]; apply some_point_ok | easy]. Qed.

Lemma written_out_ok r o a : (forall n, valued t v n -> v n ∈ range_of r n) ->
  (forall n, In n (needs v o) -> valued t v n) -> written_out r (enclose_op o) = Some a ->
  takes a v (op_value x v o) /\ on_valued (snd a).
Proof.
  intros inside needed.
  destruct o as [| c terms | [[| [] |] | | | | | | |] b | [] b c |]; try easy;
    cbn [written_out enclose_op op_value]; simpl in needed.
  - intros [= <-]. split.
    + exists (Q2R c). split; [apply of_Q_ok | apply (weighs_same _ _ _ _ (weighs_terms _ _)); ring].
    + apply Forall_forall. intros ? ([k b] & <- & listed)%in_map_iff.
      exact (needed _ (in_map snd _ _ listed)).
  - destruct middle eqn:found; [intros [= <-] | easy]. apply middle_ok in found as [p ?].
    split; [| repeat apply Forall_cons; auto]. exists ((v b - p) ^ 2 - p ^ 2).
    split; [cbn [fst] | apply (weighs_one _ _ _ (p + p))]; auto 7 with enclosure. simpl. ring.
  - destruct (middle (range_of r b)) eqn:first, (middle (range_of r c)) eqn:second; try easy.
    intros [= <-]. apply middle_ok in first as [p ?], second as [q ?].
    split; [| repeat apply Forall_cons; auto]. exists ((v b - p) * (v c - q) - p * q).
    split; [cbn [fst] | apply (weighs_two _ _ _ _ _ q p)]; auto 8 with enclosure. simpl. ring.
Qed.

Lemma centre_ok r part : (forall n, valued t v n -> v n ∈ range_of r n) -> incl part t ->
  forall sum s, takes sum v s -> on_valued (snd sum) -> s ∈ centre r (enclose_tape part) sum.
Proof.
  intros inside. induction part as [| [n o] rest IH]; intros included [K ws] s value all.
  all: destruct ws as [| [W m] others];
    [destruct value as (c & ? & same); simpl in *; now replace s with c by lra |].
  - apply whole_ok.
  - apply incl_cons_inv in included as [listed included]. specialize (IH included).
    cbn [centre enclose_tape map fst snd]. destruct (Pos.eqb_spec m n) as [-> |]; [| now apply IH].
    destruct value as (k & ? & w & weight & remaining). pose proof (Forall_inv all) as has_value.
    set (a := match written_out r (enclose_op o) with Some a => a | _ => (range_of r n, []) end).
    assert (takes a v (v n) /\ on_valued (snd a)) as [? ?].
    { unfold a. destruct written_out eqn:?.
      - rewrite (computed _ _ listed). destruct has_value. eapply written_out_ok; eauto.
      - split; [exists (v n); simpl; auto with real | constructor]. }
    apply IH; [| now apply spread_on_valued, (Forall_inv_tail all)].
    replace s with (s - w * v n + w * v n) by ring. apply add_scaled_ok; try easy.
    exists k. split; [easy | apply (weighs_same _ _ _ _ remaining); ring].
Qed.

Theorem centred_form_ok r part n A : (forall n, valued t v n -> v n ∈ range_of r n) ->
  incl part t -> valued t v n -> v n ∈ A -> v n ∈ centred_form r (enclose_tape part) n A.
Proof.
  intros. unfold centred_form. destruct ends; [apply meet_ok, centre_ok |]; try easy.
  - intros m. rewrite range_of_with_range. destruct Pos.eq_dec as [-> |]; auto.
  - exists 0. split; [apply zero_ok | apply (weighs_one _ _ _ 1); [apply one_ok | ring]].
  - now repeat apply Forall_cons.
Qed.

End Centred.
