(** Notations and small lemmas that every file uses. *)

From Coq Require Export Bool List QArith Qreals Reals Lra.
Export ListNotations.
Open Scope R_scope.
(** Loading Coquelicot turns bullets off. *)
#[export] Set Bullet Behavior "Strict Subproofs".

(** Splits every hypothesis [a && b = true]. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

(** The conjunction and disjunction that skip their second test. [vm_compute] runs both sides of
    [&&] and [||]. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Lemma both (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Lemma either (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

(** Tries one after the other, and stops at the first success. *)
Fixpoint any {A} (test : A -> bool) (candidates : list A) :=
  match candidates with [] => false | first :: rest => test first ||| any test rest end.

Lemma any_ok {A} (test : A -> bool) l : any test l = true -> exists a, In a l /\ test a = true.
Proof. induction l as [| a l IH]; [easy |]. intros [| (b & ? & ?)%IH]%either; simpl; eauto. Qed.

Fixpoint all {A} (test : A -> bool) (candidates : list A) :=
  match candidates with [] => true | first :: rest => test first &&& all test rest end.

Lemma all_ok {A} (test : A -> bool) l : all test l = true -> forall a, In a l -> test a = true.
Proof. induction l; [easy |]. intros []%both ? [<- |]; auto. Qed.

Notation "'do' x <- a ; b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 100, b at level 200).

Definition if_found {A} (found : option A) (next : A -> bool) :=
  match found with Some a => next a | None => false end.

Lemma if_found_ok {A} (found : option A) next :
  if_found found next = true -> exists a, found = Some a /\ next a = true.
Proof. destruct found; simpl; now eauto. Qed.

Lemma Q2R_int z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma Q2R_reduced q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_inverse q : Q2R q <> 0 -> Q2R (/ q) = / Q2R q.
Proof. intros nonzero. apply Q2R_inv. intros same%Qeq_eqR. now rewrite Q2R_int in same. Qed.

Lemma Qeq_bool_real p q : Qeq_bool p q = true -> Q2R p = Q2R q.
Proof. now intros ?%Qeq_bool_eq%Qeq_eqR. Qed.

Lemma Qle_bool_spec p q : BoolSpec (Q2R p <= Q2R q) (Q2R q < Q2R p) (Qle_bool p q).
Proof.
  destruct Qle_bool eqn:test; constructor.
  - now apply Qle_Rle, Qle_bool_iff.
  - apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.
