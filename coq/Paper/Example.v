(** One instance that meets every hypothesis of [Certified.v], and on which the guarantee for
    z = 2 is nearly tight. It is that of [rkz generate closure-worst-case -z 2 --decimals 4]. *)

From Coq Require Import Lra Lia.
From Rkz.Paper Require Export Closure Cost HalfPlane.

Definition example_o := plane 0 0.

Definition example_B :=
  [plane 2 0; plane (-1.2) 1.6; plane (-0.8944) 1.7889; plane (-0.8944) (-1.7889)].

Definition example_decoys := [plane 0.7999 1.5998; plane (-1.7887) 0; plane 0.8944 (-1.7889)].

Definition example_F := example_o :: example_B ++ example_decoys.

Definition example_groups : list group :=
  [[(0.9472, plane (-0.789) 0.6585)];
   [(0.9472, plane 1.0002 (-0.2361))];
   [(0.9472, plane (-0.2362) (-1.0002))];
   [(0.9472, plane (-0.2362) 1.0002)];
   [(1, plane (-0.4473) (-0.8946))];
   [(1, plane 1.0002 0)];
   [(1, plane (-0.4473) 0.8946)]].

Definition example_OPT := cost 2 2 example_groups [example_o].

Ltac each := repeat apply Forall_cons; [..|apply Forall_nil].

Ltac some finish := first [apply Exists_cons_hd; solve [finish] | apply Exists_cons_tl; some finish].

Ltac compute_squares :=
  cbn [group_cost fold_right distance_to]; rewrite ?distance_squared;
  cbv [sum plane midpoint example_o]; lra.

Lemma cost_at_least groups X limit :
  Exists (fun g => limit <= group_cost 2 2 X g) groups -> limit <= cost 2 2 groups X.
Proof.
  intros (g & Member & Large)%Exists_exists.
  eapply Rle_trans; [apply Large|now apply group_cost_le].
Qed.

Lemma client_at_most X w p limit :
  0 <= w -> Exists (fun x => w * distance 2 p x ^ 2 <= limit) X ->
  group_cost 2 2 X [(w, p)] <= limit.
Proof.
  intros Weight (x & Member & Small)%Exists_exists.
  cbn [group_cost fold_right]. rewrite Rplus_0_r.
  eapply Rle_trans; [apply Rmult_le_compat_l, pow_incr|apply Small];
    auto using distance_to_nonneg, distance_to_le.
Qed.

Lemma example_OPT_range : 1 <= example_OPT <= 1.0005.
Proof.
  split.
  - apply cost_at_least. some compute_squares.
  - apply cost_le; [lra|]. each; compute_squares.
Qed.

Lemma example_B_cheap : cost 2 2 example_groups example_B <= 1.
Proof.
  apply cost_le; [lra|].
  each; (apply client_at_most; [lra|some compute_squares]).
Qed.

Lemma others_dear f : In f (example_B ++ example_decoys) -> 7.775 <= cost 2 2 example_groups [f].
Proof.
  revert f. apply Forall_forall.
  each; apply cost_at_least; some compute_squares.
Qed.

Lemma single_choice F X : choice 1 F X -> exists x, X = [x] /\ In x F.
Proof.
  intros [Size Sub]. destruct X as [|x [|]]; simpl in Size; try lia.
  exists x. auto using in_eq.
Qed.

Lemma example_optimum : is_optimum 2 2 1 example_groups example_F example_OPT.
Proof.
  split.
  - exists [example_o]. repeat split; auto. intros x [<-|[]]. apply in_eq.
  - intros X (x & -> & [<-|Dear%others_dear])%single_choice; [apply Rle_refl|].
    pose proof example_OPT_range. lra.
Qed.

Lemma midpoints_caught :
  Forall (fun '(b, b') =>
            Exists (fun f => distance 2 f (midpoint b b') ^ 2 < distance 2 example_o (midpoint b b') ^ 2)
                   (example_decoys ++ example_B))
         (list_prod example_B example_B).
Proof. each; some compute_squares. Qed.

(** However ties are broken, the optimal centre is not in the closure. *)
Lemma closure_misses_o project :
  projects_onto 2 example_F project ->
  incl (closure project example_B) (example_B ++ example_decoys).
Proof.
  intros Projects. apply incl_app; [apply incl_appl, incl_refl|].
  intros x ([b b'] & <- & Pair)%in_map_iff.
  apply (proj1 (Forall_forall _ _) midpoints_caught), Exists_exists in Pair as (f & Member & Nearer).
  destruct (Projects (midpoint b b')) as [[Same|] Least]; trivial.
  rewrite <- Same in Least.
  apply Rlt_not_le in Nearer. destruct Nearer. apply pow_incr.
  split; [apply distance_nonneg|]. apply Least, in_cons.
  rewrite in_app_iff in *. tauto.
Qed.

(** The hypotheses of [closure_guarantees] at kappa = 1, and a cost that no choice avoids. *)
Theorem example_instance :
  weights_nonnegative example_groups /\
  (exists project, projects_onto 2 example_F project) /\
  is_optimum 2 2 1 example_groups example_F example_OPT /\ 0 < example_OPT /\
  example_B <> [] /\ incl example_B example_F /\
  cost 2 2 example_groups example_B <= 1 * example_OPT /\
  forall project X,
    projects_onto 2 example_F project -> choice 1 (closure project example_B) X ->
    7.77 * example_OPT <= cost 2 2 example_groups X.
Proof.
  pose proof example_OPT_range. pose proof example_B_cheap.
  repeat apply conj; try lra; try apply example_optimum.
  - intros g w p Group Member.
    repeat (destruct Group as [<-|Group]; [destruct Member as [[= <- _]|[]]; lra|]).
    destruct Group.
  - eexists. now apply nearest_projects.
  - easy.
  - apply incl_tl, incl_appl, incl_refl.
  - intros project X Projects (x & -> & Member)%single_choice.
    apply (closure_misses_o project Projects), others_dear in Member. lra.
Qed.

(** With O = {o}, the assignment lemma has a far client who is not at o. *)
Theorem example_far_client :
  incl [example_o] example_F /\
  exists p, 0 < distance_to 2 p [example_o] /\
            0.05 * distance_to 2 p example_B <= distance_to 2 p [example_o].
Proof.
  split; [intros x [<-|[]]; apply in_eq|].
  exists (plane 1 0).
  pose proof (distance_to_le 2 (plane 1 0) example_B _ (in_eq _ _)) as Served.
  replace (distance 2 _ _) with 1 in Served by (symmetry; apply sqrt_of_square; compute_squares).
  replace (distance_to 2 _ [_]) with 1 by (symmetry; apply sqrt_of_square; compute_squares).
  lra.
Qed.
