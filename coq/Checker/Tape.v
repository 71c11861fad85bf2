(** Tapes, facts, problems and their solutions. *)

From Rkz.Checker Require Export Operation.

(** A node keeps its number in the claim's tape, counted from 1. *)
Definition node := positive.

Record fact (N : Type) := Fact { subject : node; at_least : bool; strict : bool; bound : N }.
Arguments Fact {N}.
Arguments subject {N}.
Arguments at_least {N}.
Arguments strict {N}.
Arguments bound {N}.

(** An operation with constants of type [N]: rationals, or intervals around them. *)
Inductive op (N : Type) :=
| Input (variable : nat)
| Sum (constant : N) (terms : list (N * node))
| Unary (f : unary) (a : node)
| Binary (f : binary) (a b : node)
| If (test : fact N) (yes no : node).
Arguments Input {N}.
Arguments Sum {N}.
Arguments Unary {N}.
Arguments Binary {N}.
Arguments If {N}.

(** The last node comes first. *)
Definition tape (N : Type) := list (node * op N).

Record problem (N : Type) :=
  Problem { nodes : tape N; assumptions : list (fact N); denial : list (fact N) }.
Arguments Problem {N}.
Arguments nodes {N}.
Arguments assumptions {N}.
Arguments denial {N}.

Definition facts {N} (p : problem N) := assumptions p ++ denial p.

Definition operands {N} (o : op N) : list node :=
  match o with
  | Input _ => []
  | Sum _ terms => map snd terms
  | Unary _ a => [a]
  | Binary _ a b => [a; b]
  | If test yes no => [subject test; yes; no]
  end.

(** * Meaning *)

Definition point := nat -> R.
Definition values := node -> R.

Fixpoint combination (terms : list (Q * node)) (v : values) : R :=
  match terms with [] => 0 | (c, a) :: rest => Q2R c * v a + combination rest v end.

Definition positive_if (strictly : bool) (a : R) := if strictly then 0 < a else 0 <= a.

Definition margin (f : fact Q) (a : R) :=
  if at_least f then a - Q2R (bound f) else Q2R (bound f) - a.

Definition holds (v : values) (f : fact Q) := positive_if (strict f) (margin f (v (subject f))).

Definition negated (f : fact Q) := Fact (subject f) (negb (at_least f)) (negb (strict f)) (bound f).

Lemma negated_ok v f : holds v (negated f) <-> ~ holds v f.
Proof. destruct f as [n [] [] b]; unfold holds, margin; simpl; lra. Qed.

Definition holds_dec (v : values) (f : fact Q) : {holds v f} + {~ holds v f}.
Proof. unfold holds. destruct strict; [apply Rlt_dec | apply Rle_dec]. Qed.

Definition op_value (x : point) (v : values) (o : op Q) : R :=
  match o with
  | Input i => x i
  | Sum c terms => Q2R c + combination terms v
  | Unary f a => unary_value f (v a)
  | Binary f a b => binary_value f (v a) (v b)
  | If test yes no => v (if holds_dec v test then yes else no)
  end.

Definition op_defined (v : values) (o : op Q) : Prop :=
  match o with Unary f a => unary_domain f (v a) | _ => True end.

(** [v] gives each node its value at [x], as Coq's total functions have it. *)
Definition computes (x : point) (v : values) (t : tape Q) :=
  forall n o, In (n, o) t -> v n = op_value x v o.

Definition all_defined (v : values) (t : tape Q) := forall n o, In (n, o) t -> op_defined v o.

(** The operands that must have a value: of an [If], the test and the branch that is taken. *)
Definition needs (v : values) (o : op Q) : list node :=
  match o with
  | If test yes no => [subject test; if holds_dec v test then yes else no]
  | _ => operands o
  end.

(** The node's operation is defined, and so is all that it needs. *)
Inductive valued (t : tape Q) (v : values) (n : node) : Prop :=
  Valued : (forall o, In (n, o) t -> op_defined v o) ->
           (forall o a, In (n, o) t -> In a (needs v o) -> valued t v a) -> valued t v n.

Definition true_of (t : tape Q) (v : values) (f : fact Q) := valued t v (subject f) /\ holds v f.

Record solution (p : problem Q) (x : point) (v : values) : Prop := {
  solution_computes : computes x v (nodes p);
  solution_facts : forall f, In f (facts p) -> true_of (nodes p) v f;
}.

(** A solution at which every node is defined, as the live ones are. *)
Record strong_solution (p : problem Q) (x : point) (v : values) : Prop := {
  strong_computes : computes x v (nodes p);
  strong_defined : all_defined v (nodes p);
  strong_holds : forall f, In f (facts p) -> holds v f;
}.

Lemma valued_incl t part v n : incl part t -> valued t v n -> valued part v n.
Proof. intros included. induction 1. constructor; eauto. Qed.

Lemma computes_tail x v n o t :
  computes x v ((n, o) :: t) -> v n = op_value x v o /\ computes x v t.
Proof. unfold computes. simpl. auto. Qed.

Lemma all_defined_tail v n o t : all_defined v ((n, o) :: t) -> op_defined v o /\ all_defined v t.
Proof. unfold all_defined. simpl. split; eauto. Qed.

(** * Every point gives values to a tape whose nodes refer only to earlier ones *)

Fixpoint ordered_below (limit : node) (t : tape Q) : bool :=
  match t with
  | [] => true
  | (n, o) :: rest =>
      (n <? limit)%positive && forallb (fun a => a <? n)%positive (operands o)
      && ordered_below n rest
  end.

Definition ordered (t : tape Q) :=
  match t with [] => true | (n, _) :: _ => ordered_below (Pos.succ n) t end.

Lemma op_value_local x v w o :
  (forall a, In a (operands o) -> v a = w a) -> op_value x v o = op_value x w o.
Proof.
  destruct o; simpl; intros same; try (now rewrite ?same by auto).
  - f_equal. induction terms as [| [c a] rest IH]; simpl in *; [easy |].
    rewrite IH, (same a); auto.
  - assert (holds v test <-> holds w test) by (unfold holds; now rewrite same by auto).
    do 2 destruct holds_dec; auto; tauto.
Qed.

Fixpoint valuation (x : point) (t : tape Q) : values :=
  match t with
  | [] => fun _ => 0
  | (n, o) :: rest =>
      fun a => if (a =? n)%positive then op_value x (valuation x rest) o else valuation x rest a
  end.

Lemma valuation_below x t : forall limit, ordered_below limit t = true ->
  forall w, (forall a, (a < limit)%positive -> w a = valuation x t a) -> computes x w t.
Proof.
  induction t as [| [n o] rest IH]; simpl; intros limit test w same; [easy |].
  apply andb_prop in test as [[below%Pos.ltb_lt earlier]%andb_prop order].
  assert (kept : forall a, (a < n)%positive -> w a = valuation x rest a).
  { intros a ?. rewrite same by now transitivity n.
    destruct (Pos.eqb_spec a n) as [-> |]; [now destruct (Pos.lt_irrefl n) | easy]. }
  intros m o' [[= <- <-] | later]; [| now apply (IH _ order w kept)].
  rewrite same, Pos.eqb_refl by easy. symmetry. apply op_value_local. intros a used.
  rewrite forallb_forall in earlier. now apply kept, Pos.ltb_lt, earlier.
Qed.

Lemma valuation_ok x t : ordered t = true -> computes x (valuation x t) t.
Proof.
  destruct t as [| [n o] rest]; [easy |]. intros order. now apply (valuation_below _ _ _ order).
Qed.

Lemma ordered_below_limit t n o : forall limit,
  ordered_below limit t = true -> In (n, o) t -> (n < limit)%positive.
Proof.
  induction t as [| [m o'] rest IH]; simpl; [easy |]. intros limit test. split_tests.
  intros [[= -> _] | later]; [| transitivity m; [auto |]]; now apply Pos.ltb_lt.
Qed.

Lemma ordered_unique t n o o' : ordered t = true -> In (n, o) t -> In (n, o') t -> o = o'.
Proof.
  intros order. assert (exists limit, ordered_below limit t = true) as [limit below].
  { destruct t as [| []]; [now exists n | eauto]. }
  clear order. revert limit below. induction t as [| [m first] rest IH]; simpl; [easy |].
  intros limit [_ below]%andb_prop [[= -> ->] | here] [[= <-] | there]; subst; eauto;
    edestruct Pos.lt_irrefl; eapply ordered_below_limit; eassumption.
Qed.

Lemma valued_by t v n o : ordered t = true -> In (n, o) t -> op_defined v o ->
  (forall a, In a (needs v o) -> valued t v a) -> valued t v n.
Proof.
  intros order listed ? ?.
  constructor; [intros o' same | intros o' a same];
    rewrite <- (ordered_unique _ _ _ _ order listed same);
    auto.
Qed.
