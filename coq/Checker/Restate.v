(** The rule [restate]: the facts, found again on another tape, with exact values written out.
    Wherever a node has a value, its new form has the same one. *)

From Coq Require Import FMapPositive.
From Rkz.Checker Require Export Box Simplify.

Definition translation := PositiveMap.t form.

Definition margin_form (f : fact Q) (a : form) :=
  if at_least f then difference a (scalar (bound f)) else difference (scalar (bound f)) a.

Fixpoint sum_form (start : form) (terms : list (Q * node)) (forms : node -> option form) :=
  match terms with
  | [] => Some start
  | (k, a) :: rest => do a <- forms a; sum_form (add_multiple start k a) rest forms
  end.

Section Translation.
Variables (shapes : table) (inputs : nat -> option form).

Definition translate_op (forms : node -> option form) (o : op Q) : option form :=
  match o with
  | Input i => inputs i
  | Sum c terms => sum_form (scalar c) terms forms
  | Unary f a => do a <- forms a; simple_unary shapes f a
  | Binary f a b =>
      do a <- forms a; do b <- forms b;
      match f with Product => simple_product shapes a b | _ => apply_binary shapes f a b end
  | If test yes no =>
      do a <- forms (subject test);
        choose shapes (strict test, margin_form test a) (forms yes) (forms no)
  end.

Definition form_in (forms : translation) (n : node) := PositiveMap.find n forms.

Fixpoint translate (t : tape Q) : translation :=
  match t with
  | [] => PositiveMap.empty _
  | (n, o) :: rest =>
      let forms := translate rest in
      match translate_op (form_in forms) o with Some a => PositiveMap.add n a forms | None =>
          forms end
  end.

End Translation.

(** A variable that the box fixes is a constant. *)
Definition inputs_on (shapes : table) (b : box) (i : nat) :=
  match side_of b i with
  | (Some l, Some h) => if Qeq_bool l h then Some (scalar l) else input shapes i
  | _ => input shapes i
  end.

Definition atoms_of (forms : translation) (fs : list (fact Q)) : list atom :=
  flat_map (fun f => match form_in forms (subject f) with Some a =>
      [(strict f, margin_form f a)] | None => [] end) fs.

(** Every solution in the box meets one of the [refuted] lists of facts about the new tape. *)
Definition restates (p : problem Q) (b : box) (new : tape Q) (refuted : list (list (fact Q))) :=
  let shapes := table_of new in
  refuted_by new refuted (atoms_of (translate shapes (inputs_on shapes b) (nodes p)) (facts p)).

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).

Lemma margin_form_ok f a r : stands_for a r -> stands_for (margin_form f a) (margin f r).
Proof.
  intros. unfold margin_form, margin.
  destruct at_least; apply difference_ok; easy || apply scalar_ok.
Qed.

Lemma sum_form_ok v forms terms : (forall a, In a (map snd terms) -> denotes (forms a) (v a)) ->
  forall start s, stands_for start s ->
  denotes (sum_form start terms forms) (s + combination terms v).
Proof.
  induction terms as [| [k a] rest IH]; simpl; intros each start s value.
  - rewrite Rplus_0_r. now apply denotes_some.
  - apply (denotes_bind _ _ (v a)); [auto | intros]. rewrite <- Rplus_assoc. apply IH; auto.
    now apply add_multiple_ok.
Qed.

Variables (t : tape Q) (x : point) (v : values) (inputs : nat -> option form).
Hypotheses (computed : computes x v t) (inputs_ok : forall i, denotes (inputs i) (x i)).

Lemma translate_op_ok forms o :
  op_defined v o -> (forall a, In a (needs v o) -> denotes (forms a) (v a)) ->
  denotes (translate_op shapes inputs forms o) (op_value x v o).
Proof.
  destruct o as [| c terms | f a | f a b | test yes no]; cbn [translate_op op_value needs operands];
    intros domain each; repeat (eapply denotes_bind; [now apply each; simpl; auto | intros ? ?]).
  - easy.
  - now apply sum_form_ok, scalar_ok.
  - now apply simple_unary_ok.
  - destruct f; [now apply simple_product_ok | now apply apply_binary_ok ..].
  - apply (choose_ok _ (holds v test));
      [eexists; split; [apply margin_form_ok; eassumption | easy] | |];
      destruct holds_dec; try easy; intros; apply each; simpl; auto.
Qed.

Lemma translate_ok part : incl part t ->
  forall n, valued t v n -> denotes (form_in (translate shapes inputs part) n) (v n).
Proof.
  unfold form_in at 1.
  induction part as [| [m o] rest IH]; [intros _ n _; simpl; now rewrite PositiveMap.gempty |].
  intros [listed included]%incl_cons_inv n has_value. specialize (IH included). cbn [translate].
  destruct translate_op eqn:found; [| auto].
  destruct (Pos.eq_dec n m) as [-> |]; [| rewrite PositiveMap.gso; auto].
  rewrite PositiveMap.gss, <- found, (computed _ _ listed). destruct has_value.
  apply translate_op_ok; eauto.
Qed.

Lemma atoms_of_ok fs :
  (forall f, In f fs -> true_of t v f) -> all_true (atoms_of (translate shapes inputs t) fs).
Proof.
  intros each. apply Forall_forall. intros a (f & [has_value true_fact]%each & listed)%in_flat_map.
  destruct form_in eqn:found; [destruct listed as [<- | []] | easy].
  apply (translate_ok _ (incl_refl _) _ has_value) in found. eexists.
  split; [apply margin_form_ok, found | easy].
Qed.

End Soundness.

Lemma inputs_on_ok {here : site} b i : on_side (side_of b i) (the_point i) ->
  denotes (inputs_on (table_of the_tape) b i) (the_point i).
Proof.
  unfold inputs_on. destruct side_of as [[l|] [h|]]; intros [low high]; try apply input_ok.
  destruct Qeq_bool eqn:same; [apply Qeq_bool_real in same | apply input_ok].
  apply denotes_some, (represents_as _ _ _ _ _ (scalar_ok _ _ _)). simpl in *. lra.
Qed.

(** No point of the box meets any of these lists of facts. *)
Definition all_refuted (t : tape Q) (b : box) (refuted : list (list (fact Q))) :=
  forall fs x v, In fs refuted -> in_box b x -> computes x v t -> ~ forall f, In f fs ->
  true_of t v f.

Lemma refuted_on {here : site} b refuted : all_refuted the_tape b refuted -> in_box b the_point ->
  forall known, refuted_by the_tape refuted known = true -> ~ all_true known.
Proof.
  intros never inside known. apply refuted_by_ok. intros. eapply never; eauto using site_computes.
Qed.

Theorem restate_sound p b new refuted : ordered new = true -> restates p b new refuted = true ->
  all_refuted new b refuted -> unsolvable p b.
Proof.
  intros order passed never x v inside [computed true_facts]. pose (here := site_at new order x).
  apply (@refuted_on here b _ never inside _ passed), (@atoms_of_ok here _ x v); try easy.
  intros i. apply (@inputs_on_ok here), inside.
Qed.
