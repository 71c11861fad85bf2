(** Every definition that the theorems of [Certified.v] use. *)

From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.

(** * Euclidean space *)

(** A point of R^n is a sequence, of which only the first [n] terms count. *)
Definition point := nat -> R.

Fixpoint sum (n : nat) (f : nat -> R) : R :=
  match n with
  | O => 0
  | S m => sum m f + f m
  end.

Definition distance (n : nat) (x y : point) : R := sqrt (sum n (fun i => (x i - y i) ^ 2)).

(** The distance to a finite set. No theorem applies it to the empty one. *)
Fixpoint distance_to (n : nat) (p : point) (X : list point) : R :=
  match X with
  | [] => 0
  | [x] => distance n p x
  | x :: rest => Rmin (distance n p x) (distance_to n p rest)
  end.

Definition midpoint (x y : point) : point := fun i => (x i + y i) / 2.

(** The mirror image of [b] in [o]. *)
Definition mirror (o b : point) : point := fun i => 2 * o i - b i.

(** * The midpoint closure *)

(** [project] gives a nearest candidate in [F]. It may break ties in any way. *)
Definition projects_onto (n : nat) (F : list point) (project : point -> point) : Prop :=
  forall x, In (project x) F /\ forall f, In f F -> distance n (project x) x <= distance n f x.

Definition closure (project : point -> point) (B : list point) : list point :=
  B ++ map (fun '(b, b') => project (midpoint b b')) (list_prod B B).

(** The setting of the displacement ratio: [b] is a centre of B nearest to [o], [b'] is any centre
    of B, and [s] stands in for [o]. In Case 1, [s] is close to [o]. In Case 2 it is [b], and B
    misses the ball around the mirror image of [b]. *)
Definition stands_in (n : nat) (alpha : R) (o b b' s : point) : Prop :=
  distance n b o <= distance n b' o /\
  (distance n s o <= alpha * distance n b o \/
   s = b /\ alpha * distance n b o <= distance n b' (mirror o b)).

(** * Robust (k, z)-Clustering *)

(** A group lists its clients, each with a weight. A client may be in any number of groups. *)
Definition group := list (R * point).

Definition weights_nonnegative (groups : list group) : Prop :=
  forall g w p, In g groups -> In (w, p) g -> 0 <= w.

Definition group_cost (n z : nat) (X : list point) (g : group) : R :=
  fold_right (fun '(w, p) total => w * distance_to n p X ^ z + total) 0 g.

Definition cost (n z : nat) (groups : list group) (X : list point) : R :=
  fold_right (fun g worst => Rmax (group_cost n z X g) worst) 0 groups.

(** [X] has from 1 to [k] members, all in [F]. *)
Definition choice (k : nat) (F X : list point) : Prop := (1 <= length X <= k)%nat /\ incl X F.

Definition is_optimum (n z k : nat) (groups : list group) (F : list point) (OPT : R) : Prop :=
  (exists X, choice k F X /\ cost n z groups X = OPT) /\
  (forall X, choice k F X -> OPT <= cost n z groups X).

(** In every instance in R^n, and for every [B] that costs at most [kappa] times the optimum, some
    choice of at most [k] centres in the closure of [B] costs at most [factor] times the optimum. *)
Definition closure_guarantees (z : nat) (kappa factor : R) : Prop :=
  forall n k groups F project B OPT,
    weights_nonnegative groups ->
    projects_onto n F project ->
    is_optimum n z k groups F OPT ->
    B <> [] ->
    cost n z groups B <= kappa * OPT ->
    exists X, choice k (closure project B) X /\ cost n z groups X <= factor * OPT.
