(** The assignment sigma of a centre in the closure of B to each candidate. *)

From Coq Require Import Lra.
From Rkz.Paper Require Export Space.

Lemma closure_in_candidates n F project B :
  projects_onto n F project -> incl B F -> incl (closure project B) F.
Proof.
  intros Projects Sub. apply incl_app; trivial.
  intros x ([b b'] & <- & _)%in_map_iff. apply Projects.
Qed.

Section Assign.
  Variables (n : nat) (alpha : R) (F B : list point) (project : point -> point).
  Hypothesis Projects : projects_onto n F project.
  Hypothesis Nonempty : B <> [].

  Definition assign (o : point) : point :=
    let b := nearest n o B in
    let opposite := nearest n (mirror o b) B in
    if Rlt_dec (distance n opposite (mirror o b)) (alpha * distance n b o)
    then project (midpoint b opposite)
    else b.

  Lemma assign_in_closure o : In (assign o) (closure project B).
  Proof.
    apply in_or_app. unfold assign. destruct Rlt_dec.
    - right. apply in_map_iff. eexists (_, _). split; [reflexivity|].
      apply in_prod; now apply nearest_spec.
    - left. now apply nearest_spec.
  Qed.

  (** Case 1 is where [o] must be a candidate: that puts one near the midpoint. *)
  Lemma assign_stands_in o b' :
    In o F -> In b' B -> stands_in n alpha o (nearest n o B) b' (assign o).
  Proof.
    intros Candidate Member. split; [now apply nearest_le|].
    unfold assign. set (b := nearest n o B). set (opposite := nearest n (mirror o b) B).
    destruct Rlt_dec as [Inside|Outside].
    - left. set (m := midpoint b opposite).
      pose proof (proj2 (Projects m) o Candidate).
      pose proof (triangle n (project m) m o) as Triangle.
      pose proof (distance_midpoint n o b opposite : distance n o m = _).
      rewrite (distance_sym n m o) in Triangle. lra.
    - right. split; trivial.
      pose proof (nearest_le n (mirror o b) B b' Member : distance n opposite _ <= _). lra.
  Qed.

  (** What holds of each stand-in holds of each client's distances to the three sets. *)
  Lemma assign_serves O p :
    O <> [] -> incl O F ->
    exists o b b' s,
      stands_in n alpha o b b' s /\
      distance_to n p O = distance n p o /\
      distance_to n p B = distance n p b' /\
      distance_to n p (map assign O) <= distance n p s.
  Proof.
    intros Some Sub.
    destruct (nearest_spec n p O Some), (nearest_spec n p B Nonempty).
    set (o := nearest n p O) in *.
    exists o, (nearest n o B), (nearest n p B), (assign o).
    auto 6 using assign_stands_in, distance_to_le, in_map.
  Qed.

  Lemma assign_choice k O : choice k F O -> choice k (closure project B) (map assign O).
  Proof.
    intros [Size _]. split; [now rewrite map_length|].
    intros x (o & <- & _)%in_map_iff. apply assign_in_closure.
  Qed.
End Assign.
