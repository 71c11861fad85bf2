(** Conditions over forms, and how the checker comes to know that one holds. *)

From Coq Require Import Classical_Prop.
From Rkz.Checker Require Export Lookup.

Inductive test := Atom (a : atom) | Both (s t : test) | Either (s t : test).

Fixpoint negation (t : test) : test :=
  match t with
  | Atom a => Atom (denied a)
  | Both s t => Either (negation s) (negation t)
  | Either s t => Both (negation s) (negation t)
  end.

Definition difference (a b : form) := add_multiple a (-1) b.
Definition exceeds (strictly : bool) (a b : form) := Atom (strictly, difference a b).
Definition equals (a b : form) := Both (exceeds false a b) (exceeds false b a).

Definition plainly_false (a : atom) :=
  if_found (as_constant (snd a)) (fun c => if fst a then Qle_bool c 0 else negb (Qle_bool 0 c)).

(** The atoms imply all the facts of one of the [refuted] lists, or one is a false constant. *)
Definition refuted_by (t : tape Q) (refuted : list (list (fact Q))) :=
  let refuted := map (fun fs => map (fun f => (f, form_of t (subject f))) (rev fs)) refuted in
  fun known : list atom =>
    any (all (fun '(f, F) =>
        any (fun a => implies a f F) known)) refuted ||| any plainly_false known.

Section Search.
Variable shapes : table.
(** Says that some atoms cannot all be true. *)
Variable impossible : list atom -> bool.

Fixpoint select (t : test) (yes no : option form) : option form :=
  match t with
  | Atom a => choose shapes a yes no
  | Both s t => select s (select t yes no) no
  | Either s t => select s yes (select t yes no)
  end.

(** Adds what follows from the test. The tape states a disjunction by a node that is 1 or 0. *)
Fixpoint learn (t : test) (known : list atom) : list atom :=
  match t with
  | Atom a => a :: known
  | Both s t => learn s (learn t known)
  | Either _ _ =>
      match select t (Some (scalar 1)) (Some (scalar 0)) with
      | Some flag => (false, difference flag (scalar (1 # 2))) :: known
      | None => known
      end
  end.

Definition clashes (a b : atom) := (fst a || fst b) &&& same (opposite (snd a)) (snd b).

(** A negative power of [a] is guarded by [a >= 0], and by a root of [a] not being zero. *)
Definition root_is_nonzero (known : list atom) (a : form) :=
  existsb (fun entry =>
    match snd entry with
    | UnaryOf (Root as f | Fraction _ _ as f) A =>
        same a A &&& impossible ((true, opposite a) :: known) &&&
        match find_unary shapes f a with
        | Some root => impossible (learn (equals root (scalar 0)) known)
        | None => false
        end
    | _ => false
    end) shapes.

Fixpoint refutes (known : list atom) (t : test) : bool :=
  match t with
  | Atom a =>
      existsb (clashes a) known ||| impossible (a :: known)
      ||| root_is_nonzero known (opposite (snd a))
  | Both p q => impossible (learn t known) ||| refutes known p ||| refutes known q
  | Either p q => refutes known p &&& refutes known q ||| impossible (learn t known)
  end.

Definition proves (known : list atom) (t : test) := refutes known (negation t).

End Search.

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).

Definition all_true (known : list atom) := Forall (fun a => tests a True) known.

Lemma refuted_by_ok refuted known :
  (forall fs, In fs refuted -> ~ forall f, In f fs -> true_of the_tape the_values f) ->
  refuted_by the_tape refuted known = true -> ~ all_true known.
Proof.
  unfold all_true. rewrite Forall_forall. intros never [passed | passed]%either true_atoms.
  - apply any_ok in passed as (? & (fs & <- & listed)%in_map_iff & implied).
    apply (never fs listed).
    intros f among%in_rev%(in_map (fun f => (f, form_of the_tape (subject f)))).
    apply (all_ok _ _ implied), any_ok in among as (a & ?%true_atoms & stronger).
    now apply (implies_ok a _ True).
  - apply any_ok in passed
      as (a & (r & value & [_ sign])%true_atoms & (c & fixed & wrong)%if_found_ok).
    specialize (sign I). rewrite (as_constant_ok _ _ _ _ _ value fixed) in sign. revert wrong.
    destruct (fst a); [destruct (Qle_bool_spec c 0) | destruct (Qle_bool_spec 0 c)];
      rewrite Q2R_int in *; simpl in *; try easy; lra.
Qed.

Fixpoint decides (t : test) (P : Prop) : Prop :=
  match t with
  | Atom a => tests a P
  | Both s t => exists A B, decides s A /\ decides t B /\ (P <-> A /\ B)
  | Either s t => exists A B, decides s A /\ decides t B /\ (P <-> A \/ B)
  end.

Lemma decides_as t P Q : decides t P -> (P <-> Q) -> decides t Q.
Proof. destruct t; [apply tests_as | |]; intros (A & B & ?) ?; exists A, B; tauto. Qed.

Lemma both_decide s t A B : decides s A -> decides t B -> decides (Both s t) (A /\ B).
Proof. now exists A, B. Qed.

Lemma either_decides s t A B : decides s A -> decides t B -> decides (Either s t) (A \/ B).
Proof. now exists A, B. Qed.

Lemma negation_ok t : forall P, decides t P -> decides (negation t) (~ P).
Proof.
  induction t as [a | s IHs t IHt | s IHs t IHt]; [apply denied_ok | |];
    intros P (A & B & ?%IHs & ?%IHt & ?); exists (~ A), (~ B); tauto.
Qed.

Lemma difference_ok a b r s :
  stands_for a r -> stands_for b s -> stands_for (difference a b) (r - s).
Proof.
  intros. eapply represents_as; [now apply add_multiple_ok; eauto | rewrite Q2R_int; ring].
Qed.

Lemma exceeds_ok strictly a b r s : stands_for a r -> stands_for b s ->
  decides (exceeds strictly a b) (if strictly then s < r else s <= r).
Proof. exists (r - s). split; [now apply difference_ok | destruct strictly; simpl; lra]. Qed.

Lemma equals_ok a b r s : stands_for a r -> stands_for b s -> decides (equals a b) (r = s).
Proof.
  exists (s <= r), (r <= s).
  split; [| split; [| lra]]; now apply (exceeds_ok false).
Qed.

Lemma select_ok t r : forall P yes no, decides t P ->
  (P -> denotes yes r) -> (~ P -> denotes no r) -> denotes (select shapes t yes no) r.
Proof.
  induction t as [a | s IHs t IHt | s IHs t IHt]; intros P yes no; [apply choose_ok | |];
    intros (A & B & first & second & ?) ? ?; apply (IHs A _ _ first); intros; try tauto;
    apply (IHt B _ _ second); tauto.
Qed.

Lemma learn_ok t :
  forall P known, decides t P -> P -> all_true known -> all_true (learn shapes t known).
Proof.
  induction t as [a | s IHs t IHt | s _ t _]; intros P known decided truth before; cbn [learn].
  - constructor; [now apply (tests_as _ P) | easy].
  - destruct decided as (A & B & ? & ? & ?). apply (IHs A), (IHt B); tauto.
  - destruct select as [flag|] eqn:found; [constructor |]; try easy.
    apply (select_ok _ 1 P) in found; try easy; [| intros _; apply denotes_some, integer_ok].
    exists (1 - Q2R (1 # 2)). split; [apply difference_ok, scalar_ok; easy |].
    unfold Q2R. simpl. intuition lra.
Qed.

Variable impossible : list atom -> bool.
Hypothesis impossible_ok : forall known, impossible known = true -> ~ all_true known.

Lemma root_is_nonzero_ok known a r :
  all_true known -> stands_for a r -> root_is_nonzero shapes impossible known a = true -> 0 < r.
Proof.
  intros before value ([n [| f A | | |]] & _ & passed)%existsb_exists; try easy.
  cbn [snd] in passed.
  assert (unary_domain f 0 /\ unary_value f 0 = 0) as [domain at_zero].
  { destruct f; try easy; simpl; unfold real_power; rewrite ?sqrt_0; try destruct Rlt_dec; lra. }
  destruct (Rtotal_order r 0) as [negative | [-> |]]; [exfalso | exfalso | easy].
  all: destruct f; try easy; apply both in passed as [[_ not_negative]%both not_zero].
  1, 2: apply (impossible_ok _ not_negative); constructor; [| easy];
    exists (- r); split; [now apply opposite_ok | simpl; intuition lra].
  all: destruct find_unary eqn:found; [| easy]; apply (find_unary_ok _ _ 0 value domain) in found.
  all: now apply (impossible_ok _ not_zero),
    (learn_ok _ _ _ (equals_ok _ _ _ _ found (integer_ok _ _ 0))).
Qed.

Lemma refutes_ok known t : all_true known ->
  forall P, decides t P -> refutes shapes impossible known t = true -> ~ P.
Proof.
  intros before.
  assert (directly : forall t P, decides t P -> impossible (learn shapes t known) = true -> ~ P).
  { intros ? P ? absurd%impossible_ok ?. now apply absurd, (learn_ok _ P). }
  induction t as [a | s IHs t IHt | s IHs t IHt]; intros P decided; cbn [refutes].
  - intros [[clash | absurd]%either | root]%either; [| now apply (directly (Atom a)) |].
    all: destruct decided as (r & value%opposite_ok & <-).
    + apply existsb_exists in clash as (b & listed & [strictly equal]%both).
      destruct (proj1 (Forall_forall _ _) before b listed) as (s & other & [_ sign]).
      rewrite <- (same_value _ _ _ _ _ _ equal value other) in sign. specialize (sign I).
      destruct (fst a), (fst b); try easy; simpl in *; lra.
    + apply (root_is_nonzero_ok _ _ _ before value) in root. destruct (fst a); simpl; lra.
  - intros [[absurd | first]%either | second]%either; [now apply (directly (Both s t)) | |].
    all: destruct decided as (A & B & ? & ? & ->); intros [].
    + now apply (IHs A).
    + now apply (IHt B).
  - intros [[first second]%both | absurd]%either; [| now apply (directly (Either s t))].
    destruct decided as (A & B & ? & ? & ->). intros []; [now apply (IHs A) | now apply (IHt B)].
Qed.

Lemma proves_ok known t P :
  all_true known -> decides t P -> proves shapes impossible known t = true -> P.
Proof.
  intros before decided%negation_ok passed. apply NNPP.
  exact (refutes_ok _ _ before _ decided passed).
Qed.

End Soundness.
