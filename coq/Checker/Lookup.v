(** Arithmetic on forms, as in "From a claim to a tape". Where that makes a node, this finds it on
    the tape that the exporter wrote, so a wrong tape can only make it fail. *)

From Coq Require Import Qabs Qminmax Qpower.
From Rkz.Checker Require Export Form.

(** A form that is positive, or else not negative. *)
Definition atom := (bool * form)%type.
Definition denied (a : atom) : atom := (negb (fst a), opposite (snd a)).

(** The atom is a positive multiple of the margin of a fact whose node is [F]. *)
Definition implies (a : atom) (f : fact Q) (F : form) :=
  let k := Qabs (leading F / leading (snd a)) in
  implb (strict f) (fst a) &&& (0 <? Qnum k)%Z &&&
  same (add_multiple (scalar (bound f)) (if at_least f then k else - k) (snd a)) F.

(** An operation, with forms in place of its operands. *)
Inductive shape :=
| InputOf (i : nat)
| UnaryOf (f : unary) (a : form)
| BinaryOf (f : binary) (a b : form)
| IfOf (test : fact Q) (tested yes no : form)
| Written.

Definition shape_of (t : tape Q) (o : op Q) :=
  match o with
  | Input i => InputOf i
  | Sum _ _ => Written
  | Unary f a => UnaryOf f (form_of t a)
  | Binary f a b => BinaryOf f (form_of t a) (form_of t b)
  | If test yes no => IfOf test (form_of t (subject test)) (form_of t yes) (form_of t no)
  end.

Definition table := list (node * shape).
Definition table_of (t : tape Q) : table := map (fun '(n, o) => (n, shape_of t o)) t.

Definition unary_eq_dec (f g : unary) : {f = g} + {f <> g}.
Proof. repeat decide equality. Defined.

Definition binary_eq_dec (f g : binary) : {f = g} + {f <> g}.
Proof. decide equality. Defined.

Section Operations.
Variable shapes : table.

Definition find_node (fits : shape -> bool) : option form :=
  do entry <- find (fun entry => fits (snd entry)) shapes; Some (single (fst entry)).

Definition input (i : nat) :=
  find_node (fun s => match s with InputOf j => (j =? i)%nat | _ => false end).

Definition find_unary (f : unary) (a : form) :=
  find_node (fun s =>
    match s with UnaryOf g A => if unary_eq_dec g f then same a A else false | _ => false end).

Definition find_binary (f : binary) (a b : form) :=
  find_node (fun s =>
    match s with
    | BinaryOf g A B =>
        if binary_eq_dec g f then same a A &&& same b B ||| same b A &&& same a B else false
    | _ => false
    end).

Definition apply_unary (f : unary) (a : form) :=
  match f, as_constant a with
  | Abs, Some c => Some (scalar (Qabs c))
  | Reciprocal, Some (0 # _) => find_unary f a
  | Reciprocal, Some c => Some (scalar (/ c))
  | Power n, Some c => Some (scalar (c ^ Zpos n))
  | _, _ => find_unary f a
  end.

Definition apply_binary (f : binary) (a b : form) :=
  match f, as_constant a, as_constant b with
  | Max, Some c, Some d => Some (scalar (if Qle_bool c d then d else c))
  | _, _, _ => find_binary f a b
  end.

(** A multiple of one node gives up its coefficient. *)
Definition factored (a : form) : Q * form :=
  match a with (0 # _, [(k, n)]) => (k, single n) | _ => (1%Q, a) end.

Definition multiply (a b : form) :=
  match as_constant a, as_constant b with
  | Some c, _ => Some (multiple c b)
  | _, Some c => Some (multiple c a)
  | None, None =>
      if same a b then find_unary (Power 2) a else
      let (k, a) := factored a in
      let (l, b) := factored b in
      do product <- (if same a b then find_unary (Power 2) a else find_binary Product a b);
      Some (multiple (k * l) product)
  end.

Definition raise (a : form) (n : nat) :=
  match n with
  | 0 => Some (scalar 1)
  | 1 => Some a
  | _ => apply_unary (Power (Pos.of_nat n)) a
  end%nat.

Definition find_if (test : atom) (yes no : form) :=
  find_node (fun s =>
    match s with
    | IfOf f F A B =>
        same yes A &&& same no B &&& implies test f F &&& implies (denied test) (negated f) F
    | _ => false
    end).

Definition or_else {A} (first second : option A) := if first then first else second.

Definition choose (test : atom) (yes no : option form) :=
  do a <- yes; do b <- no; or_else (find_if test a b) (find_if (denied test) b a).

End Operations.

(** A point, with the values of a tape's nodes there. *)
Class site := {
  the_tape : tape Q;
  the_point : point;
  the_values : values;
  site_ordered : ordered the_tape = true;
  site_computes : computes the_point the_values the_tape;
}.

Definition site_at (t : tape Q) (order : ordered t = true) (x : point) : site :=
  Build_site t x (valuation x t) order (valuation_ok x t order).

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).

Definition stands_for := represents the_tape the_values.
Definition denotes (found : option form) (r : R) := forall f, found = Some f -> stands_for f r.

(** The atom's nodes have values, and it is true just if [P] is. *)
Definition tests (a : atom) (P : Prop) :=
  exists r, stands_for (snd a) r /\ (positive_if (fst a) r <-> P).

Lemma denotes_some f r : stands_for f r -> denotes (Some f) r.
Proof. now intros ? ? [= <-]. Qed.

Lemma denotes_as found r s : denotes found r -> r = s -> denotes found s.
Proof. now intros ? <-. Qed.

Lemma denotes_bind found next r s :
  denotes found r -> (forall f, stands_for f r -> denotes (next f) s) ->
  denotes (do f <- found; next f) s.
Proof. destruct found; [auto | easy]. Qed.

Lemma denotes_or_else first second r :
  denotes first r -> denotes second r -> denotes (or_else first second) r.
Proof. now destruct first. Qed.

Lemma tests_as a P Q : tests a P -> (P <-> Q) -> tests a Q.
Proof. intros (r & ? & ?) ?. exists r. tauto. Qed.

Lemma denied_ok a P : tests a P -> tests (denied a) (~ P).
Proof.
  intros (r & value & meaning). exists (- r). split; [now apply opposite_ok |]. rewrite <- meaning.
  unfold denied. destruct (fst a); simpl; lra.
Qed.

Lemma node_is n r :
  stands_for (form_of the_tape n) r -> valued the_tape the_values n /\ the_values n = r.
Proof. apply (form_of_ok _ _ the_point _ site_ordered site_computes (incl_refl _)). Qed.

Lemma implies_ok a f P : implies a f (form_of the_tape (subject f)) = true -> tests a P -> P ->
  true_of the_tape the_values f.
Proof.
  unfold implies. generalize (Qabs (leading (form_of the_tape (subject f)) / leading (snd a))).
  intros k [[strictness positive%Z.ltb_lt%IZR_lt]%both equal]%both
    (r & value & meaning) sign%meaning.
  assert (0 < Q2R k) by now apply Rdiv_lt_0_compat, IZR_lt.
  edestruct node_is as [has_value is].
  { eapply (same_ok _ _ _ _ _ equal), add_multiple_ok; [apply scalar_ok | exact value]. }
  split; [easy |]. unfold holds, margin. rewrite is.
  destruct at_least, strict, (fst a); try easy; rewrite ?Q2R_opp; simpl in *; nra.
Qed.

Lemma find_node_ok fits r :
  (forall o, fits (shape_of the_tape o) = true ->
     op_defined the_values o /\ Forall (valued the_tape the_values) (needs the_values o) /\
     op_value the_point the_values o = r) ->
  denotes (find_node shapes fits) r.
Proof.
  intros each. unfold find_node. destruct find eqn:found; [apply denotes_some | easy].
  apply find_some in found as [([n o] & <- & listed)%in_map_iff (? & ? & <-)%each].
  rewrite <- (site_computes _ _ listed).
  now apply single_ok, (valued_by _ _ _ _ site_ordered listed), Forall_forall.
Qed.

Lemma operand_is a n r : stands_for a r -> same a (form_of the_tape n) = true ->
  valued the_tape the_values n /\ the_values n = r.
Proof. intros value equal. exact (node_is _ _ (same_ok _ _ _ _ _ equal value)). Qed.

Lemma input_ok i : denotes (input shapes i) (the_point i).
Proof. apply find_node_ok. intros []; try easy. intros ->%Nat.eqb_eq. simpl. auto. Qed.

Lemma find_unary_ok f a r :
  stands_for a r -> unary_domain f r -> denotes (find_unary shapes f a) (unary_value f r).
Proof.
  intros value domain. apply find_node_ok. intros [| | g n | |]; try easy. simpl.
  destruct unary_eq_dec as [-> |]; [| easy]. intros [? ->]%(operand_is _ _ _ value). auto.
Qed.

Lemma find_binary_ok f a b r s :
  stands_for a r -> stands_for b s -> denotes (find_binary shapes f a b) (binary_value f r s).
Proof.
  intros first second. apply find_node_ok. intros [| | | g m n |]; try easy. simpl.
  destruct binary_eq_dec as [-> |]; [| easy]. intros [[A B]%both | [B A]%both]%either.
  all: destruct (operand_is _ _ _ first A) as [? ->], (operand_is _ _ _ second B) as [? ->].
  all: repeat split; auto.
  destruct f; cbn [binary_value]; [ring | f_equal; ring | apply Rmax_comm].
Qed.

Lemma apply_unary_ok f a r :
  stands_for a r -> unary_domain f r -> denotes (apply_unary shapes f a) (unary_value f r).
Proof.
  intros value domain. unfold apply_unary.
  destruct (as_constant a) as [c|] eqn:known; [| destruct f; now apply find_unary_ok].
  apply (as_constant_ok _ _ _ _ _ value) in known as ->.
  assert (Q2R c <> 0 -> denotes (Some (scalar (/ c))) (/ Q2R c)).
  { intros nonzero. rewrite <- Q2R_inv; [apply denotes_some, scalar_ok |].
    intros zero%Qeq_eqR. now rewrite Q2R_int in zero. }
  destruct f; try (now apply find_unary_ok); [| destruct c as [[] d]; auto using find_unary_ok |];
    apply denotes_some, (represents_as _ _ _ _ _ (scalar_ok _ _ _)); cbn [unary_value].
  - rewrite RMicromega.Q2RpowerRZ by now right. reflexivity.
  - apply Qabs_case; intros sign%Qle_Rle; rewrite Q2R_int in sign; rewrite ?Q2R_opp;
      split_Rabs; lra.
Qed.

Lemma apply_binary_ok f a b r s :
  stands_for a r -> stands_for b s -> denotes (apply_binary shapes f a b) (binary_value f r s).
Proof.
  intros first second. unfold apply_binary.
  destruct f, (as_constant a) as [c|] eqn:A, (as_constant b) as [d|] eqn:B;
    try now apply find_binary_ok.
  rewrite (as_constant_ok _ _ _ _ _ first A), (as_constant_ok _ _ _ _ _ second B).
  apply denotes_some, (represents_as _ _ _ _ _ (scalar_ok _ _ _)).
  simpl. unfold Rmax. destruct (Qle_bool_spec c d), Rle_dec; lra.
Qed.

Lemma factored_ok a r :
  stands_for a r -> exists s, stands_for (snd (factored a)) s /\ r = Q2R (fst (factored a)) * s.
Proof.
  intros value. assert (exists s, stands_for a s /\ r = Q2R 1 * s).
  { exists r. rewrite Q2R_int. split; [easy | ring]. }
  destruct a as [[[] d] [| [k n] []]]; try easy. destruct value as [?%Forall_inv <-].
  exists (the_values n). split; [now apply single_ok |]. unfold Q2R at 1. simpl. ring.
Qed.

Lemma multiply_ok a b r s :
  stands_for a r -> stands_for b s -> denotes (multiply shapes a b) (r * s).
Proof.
  assert (squared : forall a b r s, stands_for a r -> stands_for b s -> same a b = true ->
    denotes (find_unary shapes (Power 2) a) (r * s)).
  { clear. intros a b r s first second equal.
    rewrite <- (same_value _ _ _ _ _ _ equal first second).
    apply (denotes_as _ _ _ (find_unary_ok (Power 2) _ _ first I)). simpl. ring. }
  intros first second. unfold multiply.
  destruct (as_constant a) eqn:A; [| destruct (as_constant b) eqn:B].
  - rewrite (as_constant_ok _ _ _ _ _ first A). now apply denotes_some, multiple_ok.
  - rewrite (as_constant_ok _ _ _ _ _ second B), Rmult_comm. now apply denotes_some, multiple_ok.
  - destruct (same a b) eqn:?; [eauto |].
    apply factored_ok in first as (p & ? & ->), second as (q & ? & ->).
    destruct (factored a) as [k a'], (factored b) as [l b']. cbn [fst snd] in *.
    apply (denotes_bind _ _ (p * q)).
    + destruct (same a' b') eqn:?; [eauto | now apply (find_binary_ok Product)].
    + intros f product%(multiple_ok _ _ (k * l)).
      apply denotes_some, (represents_as _ _ _ _ _ product). rewrite Q2R_mult. ring.
Qed.

Lemma raise_ok a r n : stands_for a r -> denotes (raise shapes a n) (r ^ n).
Proof.
  intros value. destruct n as [| [| n]].
  - apply denotes_some, integer_ok.
  - rewrite pow_1. now apply denotes_some.
  - rewrite <- (Nat2Pos.id (S (S n))) at 2 by easy. now apply (apply_unary_ok (Power _)).
Qed.

Lemma find_if_ok test P yes no r : tests test P ->
  (P -> stands_for yes r) -> (~ P -> stands_for no r) -> denotes (find_if shapes test yes no) r.
Proof.
  intros tested if_so if_not. apply find_node_ok. intros [| | | | f m n]; try easy. simpl.
  intros [[[A B]%both forward]%both backward]%both.
  destruct (Classical_Prop.classic P) as [truth | truth].
  - destruct (implies_ok _ _ _ forward tested truth), holds_dec; [| easy].
    destruct (operand_is _ _ _ (if_so truth) A). auto.
  - destruct (implies_ok _ (negated f) _ backward (denied_ok _ _ tested) truth) as [? ?%negated_ok].
    destruct holds_dec; [easy |]. destruct (operand_is _ _ _ (if_not truth) B). auto.
Qed.

Lemma choose_ok test P yes no r : tests test P ->
  (P -> denotes yes r) -> (~ P -> denotes no r) -> denotes (choose shapes test yes no) r.
Proof.
  intros tested if_so if_not. destruct yes as [a|], no as [b|]; try easy.
  assert (P -> stands_for a r) by (intros; now apply if_so).
  assert (~ P -> stands_for b r) by (intros; now apply if_not).
  apply denotes_or_else; [now apply (find_if_ok _ P) |].
  apply (find_if_ok _ (~ P)); [now apply denied_ok | easy | intros ?%Classical_Prop.NNPP; auto].
Qed.

End Soundness.
