(** Arithmetic on forms that goes on from a problem's tape. There a [Sum] may itself be a term of a
    form, so [Lookup], which writes sums out, would miss nodes. This finds each operation as it is
    written, with its rationals in lowest terms. *)

From Rkz.Checker Require Export Simplify.

Definition op_eq_dec (o o' : op Q) : {o = o'} + {o <> o'}.
Proof. repeat decide equality. Defined.

(** The earliest node with this operation. *)
Fixpoint interned (t : tape Q) (o : op Q) : option node :=
  match t with
  | [] => None
  | (n, o') :: rest => or_else (interned rest o) (if op_eq_dec o o' then Some n else None)
  end.

Section Search.
Variable t : tape Q.

Definition op_form (o : op Q) := do n <- interned t o; Some (single n).

(** The node of which the terms are the [leading] multiple. *)
Definition core_node (a : form) :=
  if Qeq_bool (leading a) 0 then None else
  match snd a with
  | [(_, n)] => Some n
  | terms => interned t (Sum 0%Q (snd (multiple (/ leading a) (0%Q, terms))))
  end.

Definition node_for (a : form) :=
  match as_constant a with
  | Some c => interned t (Sum c [])
  | None =>
      do n <- core_node a;
      if Qeq_bool (leading a) 1 && Qeq_bool (fst a) 0 then Some n
      else interned t (Sum (fst a) [(leading a, n)])
  end.

(** The fact that the form is positive, or else not negative. *)
Definition fact_for (strictly : bool) (a : form) :=
  do n <- core_node a;
  Some (Fact n (Qle_bool 0 (leading a)) strictly (Qred (- fst a * / leading a))).

(** With no table, [apply_unary] only folds constants. *)
Definition unary_for (f : unary) (a : form) :=
  or_else (apply_unary [] f a) (do n <- node_for a; op_form (Unary f n)).

Definition product_for (a b : form) :=
  match as_constant a, as_constant b with
  | Some c, _ => Some (multiple c b)
  | _, Some c => Some (multiple c a)
  | None, None =>
      if same a b then unary_for (Power 2) a else
      let (k, a) := factored a in
      let (l, b) := factored b in
      option_map (multiple (k * l))
        (if same a b then unary_for (Power 2) a else
         do m <- node_for a; do n <- node_for b;
         op_form (if (m <? n)%positive then Binary Product m n else Binary Product n m))
  end.

(** The powers from here on are of a positive base. *)
Definition integer_power_for (a : form) (n : Z) :=
  let raised a p := if (p =? 1)%positive then Some a else unary_for (Power p) a in
  match n with
  | Z0 => Some (scalar 1)
  | Zpos p => raised a p
  | Zneg p => do inverse <- unary_for Reciprocal a; raised inverse p
  end.

(** The choice that is [b] where [a] is positive, and 0 elsewhere. *)
Definition where_positive (a b : form) :=
  do f <- fact_for true a; do yes <- node_for b; do no <- node_for (scalar 0);
  op_form (if at_least f then If f yes no else If (negated f) no yes).

Definition real_power_for (a : form) (b : Q) :=
  if if_found (unary_for (Elementary Exp) (scalar 1)) (same a)
  then unary_for (Elementary Exp) (scalar b) else
  do logarithm <- unary_for (Elementary Log) a;
  do raised <- unary_for (Elementary Exp) (multiple b logarithm);
  if if_found (as_constant a) (fun c => 0 <? Qnum c)%Z then Some raised
  else where_positive a raised.

Definition power_for (a : form) (b : Q) :=
  let (n, q) := b in
  if (q =? 1)%positive then integer_power_for a n
  else if (10000 <? Z.max (Z.abs n) (Zpos q))%Z then real_power_for a b
  else if (q =? 2)%positive then do root <- unary_for Root a; integer_power_for root n
  else do root <- unary_for (Fraction (Z.to_pos (Z.abs n)) q) a; integer_power_for root (Z.sgn n).

End Search.

Lemma interned_ok t o n : interned t o = Some n -> In (n, o) t.
Proof.
  induction t as [| [m o'] rest IH]; [easy |]. cbn [interned In].
  destruct interned; [auto |]. destruct op_eq_dec as [-> |]; [intros [= ->]; auto | easy].
Qed.

Section Soundness.
Context {here : site}.
Notation t := the_tape.
Notation v := the_values.

Definition locates (found : option node) (r : R) :=
  forall n, found = Some n -> valued t v n /\ v n = r.

(** The fact's node has a value, and the fact holds just if [P] does. *)
Definition says (f : fact Q) (P : Prop) := valued t v (subject f) /\ (holds v f <-> P).

Lemma locates_bind found next r s : locates found r ->
  (forall n, valued t v n -> v n = r -> denotes (next n) s) -> denotes (do n <- found; next n) s.
Proof. destruct found as [n|]; [intros located; destruct (located n); auto | easy]. Qed.

Lemma op_located o r : op_defined v o -> Forall (valued t v) (needs v o) ->
  op_value the_point v o = r -> locates (interned t o) r.
Proof.
  intros ? ? <- n listed%interned_ok. split; [| exact (site_computes _ _ listed)].
  now apply (valued_by _ _ _ _ site_ordered listed), Forall_forall.
Qed.

Lemma op_form_ok o r : op_defined v o -> Forall (valued t v) (needs v o) ->
  op_value the_point v o = r -> denotes (op_form t o) r.
Proof.
  intros. apply (locates_bind _ _ r); [now apply op_located |].
  intros n ? <-. now apply denotes_some, single_ok.
Qed.

Lemma core_node_ok a r n : stands_for a r -> core_node t a = Some n ->
  valued t v n /\ Q2R (leading a) <> 0 /\ r = Q2R (fst a) + Q2R (leading a) * v n.
Proof.
  intros [all <-]. unfold core_node. destruct Qeq_bool eqn:zero; [easy |].
  assert (nonzero : Q2R (leading a) <> 0).
  { rewrite <- (Q2R_int 0). now intros ?%eqR_Qeq%(Qeq_bool_neq _ _ zero). }
  assert (terms : stands_for (0%Q, snd a) (combination (snd a) v)).
  { split; [easy | simpl; rewrite Q2R_int; ring]. }
  apply (multiple_ok _ _ (/ leading a)) in terms as [scaled sum].
  assert (Q2R (fst (multiple (/ leading a) (0%Q, snd a))) = 0) as constant.
  { cbn [multiple add_multiple fst scalar].
    rewrite Q2R_reduced, Q2R_plus, Q2R_mult, Q2R_int. ring. }
  rewrite constant, <- (Q2R_int 0), Q2R_inverse in sum by easy.
  pose proof (op_located (Sum 0%Q _) _ I scaled sum n) as located.
  destruct a as [c [| [k m] []]]; cbn [snd] in *.
  1, 3: intros [? ->]%located; repeat (split; [easy |]); now field.
  intros [= ->]. apply Forall_inv in all. repeat (split; [easy |]). unfold leading. simpl. ring.
Qed.

Lemma node_for_ok a r : stands_for a r -> locates (node_for t a) r.
Proof.
  intros value. unfold node_for. destruct as_constant eqn:fixed.
  { rewrite (as_constant_ok _ _ _ _ _ value fixed). apply op_located; simpl; auto. ring. }
  destruct core_node as [n|] eqn:found; [| easy].
  apply (core_node_ok _ _ _ value) in found as (? & _ & ->).
  destruct andb eqn:plain; [| apply op_located; simpl; auto; ring].
  apply andb_prop in plain as [->%Qeq_bool_real ->%Qeq_bool_real].
  intros ? [= <-]. rewrite !Q2R_int. split; [easy | ring].
Qed.

Lemma fact_for_ok strictly a r f :
  stands_for a r -> fact_for t strictly a = Some f -> says f (positive_if strictly r).
Proof.
  intros value. unfold fact_for. destruct core_node as [n|] eqn:found; [| easy].
  apply (core_node_ok _ _ _ value) in found as (? & nonzero & ->).
  set (b := Qred _). assert (Q2R (fst a) = - Q2R (leading a) * Q2R b) as ->.
  { unfold b. rewrite Q2R_reduced, Q2R_mult, Q2R_opp, Q2R_inverse by easy. now field. }
  clearbody b. intros [= <-]. split; [easy |]. unfold holds, margin. cbn [at_least].
  destruct (Qle_bool_spec 0 (leading a)) as [sign | sign]; rewrite Q2R_int in sign;
    [assert (0 < Q2R (leading a)) by lra |]; destruct strictly; simpl; split; nra.
Qed.

Lemma unary_for_ok f a r :
  stands_for a r -> unary_domain f r -> denotes (unary_for t f a) (unary_value f r).
Proof.
  intros value domain. apply denotes_or_else.
  - generalize (apply_unary_ok _ _ _ value domain). unfold apply_unary.
    now destruct f, (as_constant a) as [[[] ?]|].
  - apply (locates_bind _ _ _ _ (node_for_ok _ _ value)). intros n ? <-.
    apply op_form_ok; simpl; auto.
Qed.

Lemma product_for_ok a b r s :
  stands_for a r -> stands_for b s -> denotes (product_for t a b) (r * s).
Proof.
  assert (squared : forall a b r s, stands_for a r -> stands_for b s -> same a b = true ->
    denotes (unary_for t (Power 2) a) (r * s)).
  { clear. intros a b r s first second equal.
    rewrite <- (same_value _ _ _ _ _ _ equal first second).
    apply (denotes_as _ _ _ (unary_for_ok (Power 2) _ _ first I)). simpl. ring. }
  intros first second. unfold product_for.
  destruct (as_constant a) eqn:A; [| destruct (as_constant b) eqn:B].
  - rewrite (as_constant_ok _ _ _ _ _ first A). now apply denotes_some, multiple_ok.
  - rewrite (as_constant_ok _ _ _ _ _ second B), Rmult_comm. now apply denotes_some, multiple_ok.
  - destruct (same a b) eqn:?; [eauto |].
    apply factored_ok in first as (p & first & ->), second as (q & second & ->).
    destruct (factored a) as [k a'], (factored b) as [l b']. cbn [fst snd] in *.
    apply (denotes_as _ (Q2R (k * l) * (p * q))); [apply denotes_multiple | rewrite Q2R_mult; ring].
    destruct (same a' b') eqn:?; [eauto |].
    apply (locates_bind _ _ _ _ (node_for_ok _ _ first)). intros m ? <-.
    apply (locates_bind _ _ _ _ (node_for_ok _ _ second)). intros n ? <-.
    destruct Pos.ltb; apply op_form_ok; simpl; auto using Rmult_comm.
Qed.

Lemma integer_power_for_ok a r n :
  stands_for a r -> 0 < r -> denotes (integer_power_for t a n) (Rpower r (IZR n)).
Proof.
  assert (raised : forall a r p, stands_for a r ->
    denotes (if (p =? 1)%positive then Some a else unary_for t (Power p) a) (r ^ Pos.to_nat p)).
  { clear. intros a r p ?. destruct (Pos.eqb_spec p 1) as [-> |].
    - rewrite pow_1. now apply denotes_some.
    - now apply (unary_for_ok (Power p)). }
  intros value positive. rewrite <- powerRZ_Rpower by easy.
  destruct n; [apply denotes_some, integer_ok | now apply raised |].
  simpl powerRZ. rewrite <- pow_inv.
  apply (denotes_bind _ _ (/ r)); [apply (unary_for_ok Reciprocal); [easy | simpl; lra] | auto].
Qed.

Lemma where_positive_ok a b r s :
  stands_for a r -> stands_for b s -> 0 < r -> denotes (where_positive t a b) s.
Proof.
  intros first second positive. unfold where_positive.
  destruct fact_for as [f|] eqn:found; [| easy].
  apply (fact_for_ok _ _ _ _ first) in found as [? [_ true_fact]]. specialize (true_fact positive).
  apply (locates_bind _ _ _ _ (node_for_ok _ _ second)). intros yes ? <-.
  destruct node_for; [| easy]. pose proof (negated_ok v f).
  destruct (at_least f); apply op_form_ok; cbn [op_defined needs op_value]; try easy;
    destruct holds_dec; auto; tauto.
Qed.

Lemma real_power_for_ok a r b :
  stands_for a r -> 0 < r -> denotes (real_power_for t a b) (Rpower r (Q2R b)).
Proof.
  intros value positive. unfold real_power_for, Rpower. destruct if_found eqn:is_e.
  - apply if_found_ok in is_e as (e & found & equal).
    apply (unary_for_ok (Elementary Exp) _ _ (integer_ok _ _ 1) I) in found.
    rewrite (same_value _ _ _ _ _ _ equal value found). simpl. rewrite ln_exp, Rmult_1_r.
    now apply (unary_for_ok (Elementary Exp)); [apply scalar_ok |].
  - apply (denotes_bind _ _ (ln r)); [now apply (unary_for_ok (Elementary Log)) | intros].
    eapply denotes_bind;
      [now apply (unary_for_ok (Elementary Exp)); [apply multiple_ok; eauto |] |].
    intros. destruct (if_found (as_constant a)); eauto using denotes_some, where_positive_ok.
Qed.

Lemma power_for_ok a r b :
  stands_for a r -> 0 < r -> denotes (power_for t a b) (Rpower r (Q2R b)).
Proof.
  intros value positive. destruct b as [n q]. pose proof (Rlt_le _ _ positive). unfold power_for.
  destruct (Pos.eqb_spec q 1) as [-> | _]; [rewrite Q2R_int; now apply integer_power_for_ok |].
  destruct Z.ltb; [now apply real_power_for_ok |]. destruct (Pos.eqb_spec q 2) as [-> | _].
  - unfold Q2R. cbn [Qnum Qden]. rewrite Rmult_comm, <- Rpower_mult, Rpower_sqrt by easy.
    apply (denotes_bind _ _ (sqrt r));
      [now apply (unary_for_ok Root) | auto using integer_power_for_ok, sqrt_lt_R0].
  - eapply denotes_bind; [now apply unary_for_ok; eauto |]. cbn [unary_value]. unfold real_power.
    destruct Rlt_dec; [| easy]. intros root raised.
    apply (denotes_as _ _ _ (integer_power_for_ok _ _ _ raised (exp_pos _))).
    fold (Rpower r (Q2R (Zpos (Z.to_pos (Z.abs n)) # q))).
    rewrite Rpower_mult. f_equal. unfold Q2R. destruct n; simpl; rewrite ?IZR_NEG; lra.
Qed.

End Soundness.
