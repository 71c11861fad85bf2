(** The simplifications that [restate] and [derive] make as they build operations anew. *)

From Rkz.Checker Require Exact.
From Rkz.Checker Require Export Builtin.

(** The value of a function at a rational, where that is rational. *)
Definition exact_value (f : unary) (c : Q) : option Q :=
  let arith := Exact.exact 32 4096 in
  match unary_range f (of_Q c) with
  | (Some l, Some h) => if Qeq_bool l (- h) then Some l else None
  | _ => None
  end.

Lemma exact_value_ok f c d :
  unary_domain f (Q2R c) -> exact_value f c = Some d -> unary_value f (Q2R c) = Q2R d.
Proof.
  intros domain. unfold exact_value. cbv zeta.
  generalize (@unary_range_ok (Exact.exact 32 4096) f _ _ domain (of_Q_ok c)).
  destruct unary_range as [[l|] [h|]]; try easy. intros [low high]. simpl in low, high.
  destruct Qeq_bool eqn:same; [intros [= <-] | easy].
  apply Qeq_bool_real in same. rewrite Q2R_opp in same. lra.
Qed.

(** The multiple of pi that an inverse function has at a rational. *)
Definition angle_at (f : unary) (c : Q) : option Q :=
  let sines := [(-1, -1 # 2); (-1 # 2, -1 # 6); (0, 0); (1 # 2, 1 # 6); (1, 1 # 2)]%Q in
  let among table := option_map snd (find (fun entry => Qeq_bool c (fst entry)) table) in
  match f with
  | Asin => among sines
  | Acos => option_map (Qminus (1 # 2)) (among sines)
  | Elementary Atan => among [(-1, -1 # 4); (1, 1 # 4)]%Q
  | _ => None
  end.

Lemma angle_at_ok f c k : angle_at f c = Some k -> unary_value f (Q2R c) = Q2R k * PI.
Proof.
  assert (sine : forall a angle, - (PI / 2) <= angle <= PI / 2 -> sin angle = a ->
    arcsine a = angle).
  { intros a angle ? <-. rewrite arcsine_is_asin by apply SIN_bound. now apply asin_sin. }
  pose proof PI_RGT_0.
  assert (arcsine (-1) = - (PI / 2)) by (apply sine; rewrite ?sin_neg, ?sin_PI2; lra).
  assert (arcsine (-1 * / 2) = - (PI / 6)) by (apply sine; rewrite ?sin_neg, ?sin_PI6; lra).
  assert (arcsine 0 = 0) by (apply sine; rewrite ?sin_0; lra).
  assert (arcsine (1 * / 2) = PI / 6) by (apply sine; rewrite ?sin_PI6; lra).
  assert (arcsine 1 = PI / 2) by (apply sine; rewrite ?sin_PI2; lra).
  pose proof atan_1. assert (atan (-1) = - atan 1) by apply (atan_opp 1).
  destruct f as [| | | | [] | | |]; try easy;
    cbn [angle_at find fst snd option_map unary_value elementary_value].
  all: repeat (destruct Qeq_bool eqn:same;
    [apply Qeq_bool_real in same as ->; intros [= <-] | clear same]).
  all: try easy; rewrite ?Q2R_minus, ?Q2R_int; unfold Q2R; cbn [Qnum Qden]; lra.
Qed.

Section Operations.
Variable shapes : table.

(** If the form is a multiple of an operation of this kind: the factor, and the operand. *)
Definition inside (f : unary) (a : form) : option (Q * form) :=
  match a with
  | (0 # _, [(k, n)]) =>
      match find (fun entry => (fst entry =? n)%positive) shapes with
      | Some (_, UnaryOf g operand) => if unary_eq_dec g f then Some (k, operand) else None
      | _ => None
      end
  | _ => None
  end.

Definition cancelled (a b : form) :=
  do (k, divisor) <- inside Reciprocal b; if same divisor a then Some (scalar k) else None.

(** A product that was cancelled is not on the tape. *)
Definition simple_product (a b : form) :=
  or_else (multiply shapes a b) (or_else (cancelled a b) (cancelled b a)).

Definition integer_power (a : form) (n : Z) :=
  match n with
  | Zneg p => do inverse <- apply_unary shapes Reciprocal a; raise shapes inverse (Pos.to_nat p)
  | _ => raise shapes a (Z.to_nat n)
  end.

Definition power_of_positive (a : form) (b : Q) :=
  match b with
  | n # 1 => integer_power a n
  | n # 2 => do root <- apply_unary shapes Root a; integer_power root n
  | n # q =>
      do power <- apply_unary shapes (Fraction (Z.to_pos (Z.abs n)) q) a;
        integer_power power (Z.sgn n)
  end.

Definition pi_form := apply_unary shapes Acos (scalar (-1)).
Definition times_pi (k : Q) :=
  if Qeq_bool k 0 then Some (scalar 0) else option_map (multiple k) pi_form.

Definition plain_unary (f : unary) (a : form) :=
  or_else (do c <- as_constant a; option_map scalar (exact_value f c)) (apply_unary shapes f a).

(** The sine of [a] plus this many right angles, if a multiple of one can be taken out of [a]. *)
Definition turned (quarters : Z) (a : form) :=
  do pi <- pi_form;
  do (k, _) <- find (fun term =>
      existsb (fun own => snd own =? snd term)%positive (snd pi)) (snd a);
  match Qred (2 * k) with
  | turns # 1 =>
      let rest := add_multiple a (- turns # 2) pi in
      let wave f sign := option_map (multiple sign) (plain_unary (Elementary f) rest) in
      match (turns + quarters) mod 4 with
      | 0 =>
          wave Sin 1%Q | 1 => wave Cos 1%Q | 2 => wave Sin (-1)%Q | 3 => wave Cos (-1)%Q | _ => None
      end%Z
  | _ => None
  end.

Definition log_of_fraction (a : form) :=
  do c <- as_constant a;
  if Qle_bool 1 c then None
  else option_map (multiple (-1)) (plain_unary (Elementary Log) (scalar (/ c))).

Definition simple_unary (f : unary) (a : form) :=
  or_else
    match f with
    | Elementary Exp => do (k, base) <- inside (Elementary Log) a;
        or_else (power_of_positive base (Qred k)) (general_power shapes base (scalar k))
    | Elementary Log =>
        or_else (log_of_fraction a)
          (do (k, exponent) <- inside (Elementary Exp) a;
           if Qeq_bool k 1 then Some exponent else None)
    | Elementary Sin => turned 0 a
    | Elementary Cos => turned 1 a
    | _ => do c <- as_constant a; do k <- angle_at f c; times_pi k
    end
    (plain_unary f a).

End Operations.

Lemma sin_turned a n : sin (a + IZR n * (PI / 2)) = sin (a + IZR (n mod 4) * (PI / 2)).
Proof.
  rewrite (Z.div_mod n 4) at 1 by easy. generalize (n / 4)%Z (n mod 4)%Z. intros k m.
  assert (half : sin (IZR k * PI) = 0) by (apply sin_eq_0_1; eauto).
  replace (a + _) with (a + IZR m * (PI / 2) + 2 * (IZR k * PI))
    by (rewrite plus_IZR, mult_IZR; field).
  rewrite sin_plus, sin_2a, cos_2a_sin, half. ring.
Qed.

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).

Lemma inside_ok f a r k operand : stands_for a r -> inside shapes f a = Some (k, operand) ->
  exists s, stands_for operand s /\ unary_domain f s /\ r = Q2R k * unary_value f s.
Proof.
  destruct a as [[[] d] [| [l n] []]]; try easy. intros [[defined needed]%Forall_inv <-].
  cbn [inside].
  destruct find eqn:found; [| easy].
  apply find_some in found as [([m o] & <- & listed)%in_map_iff same%Pos.eqb_eq]. simpl in same.
  subst m.
  destruct o as [| | g b | |]; try easy. cbn [shape_of].
  destruct unary_eq_dec as [-> |]; [intros [= <- <-] | easy].
  exists (the_values b). split; [| split; [exact (defined _ listed) |]].
  - apply (form_of_complete _ _ the_point _ site_computes (incl_refl _)), (needed _ _ listed).
    now left.
  - simpl. rewrite (site_computes _ _ listed). unfold Q2R at 1. simpl. ring.
Qed.

Lemma simple_product_ok a b r s :
  stands_for a r -> stands_for b s -> denotes (simple_product shapes a b) (r * s).
Proof.
  assert (cancels : forall a b r s, stands_for a r -> stands_for b s ->
    denotes (cancelled shapes a b) (r * s)).
  { clear. intros a b r s first second. unfold cancelled.
    destruct inside as [[k divisor]|] eqn:found; [| easy].
    apply (inside_ok _ _ _ _ _ second) in found as (d & value & ? & ->).
    destruct same eqn:equal; [| easy].
    rewrite <- (same_value _ _ _ _ _ _ equal value first).
    apply denotes_some, (represents_as _ _ _ _ _ (scalar_ok _ _ _)). simpl in *. now field. }
  intros. repeat apply denotes_or_else; [| | rewrite Rmult_comm]; auto using multiply_ok.
Qed.

Lemma integer_power_ok a r n :
  stands_for a r -> 0 < r -> denotes (integer_power shapes a n) (Rpower r (IZR n)).
Proof.
  intros value positive. rewrite <- powerRZ_Rpower by easy.
  destruct n; [exact (raise_ok _ _ 0 value) | exact (raise_ok _ _ _ value) |].
  simpl powerRZ. rewrite <- pow_inv.
  apply (denotes_bind _ _ (/ r));
    [apply (apply_unary_ok Reciprocal); [easy | simpl; lra] | auto using raise_ok].
Qed.

Lemma power_of_positive_ok a r b :
  stands_for a r -> 0 < r -> denotes (power_of_positive shapes a b) (Rpower r (Q2R b)).
Proof.
  intros value positive. destruct b as [n q]. pose proof (Rlt_le _ _ positive).
  assert (denotes (do power <- apply_unary shapes (Fraction (Z.to_pos (Z.abs n)) q) a;
    integer_power shapes power (Z.sgn n))
    (Rpower r (Q2R (n # q)))).
  { eapply denotes_bind; [now apply apply_unary_ok; eauto |]. cbn [unary_value]. unfold real_power.
    destruct Rlt_dec; [| easy]. intros power raised.
    apply (denotes_as _ _ _ (integer_power_ok _ _ _ raised (exp_pos _))).
    fold (Rpower r (Q2R (Zpos (Z.to_pos (Z.abs n)) # q))).
    rewrite Rpower_mult. f_equal. unfold Q2R. destruct n; simpl; rewrite ?IZR_NEG; lra. }
  destruct q as [| [] |]; try easy; cbn [power_of_positive].
  - unfold Q2R. cbn [Qnum Qden]. rewrite Rmult_comm, <- Rpower_mult, Rpower_sqrt by easy.
    apply (denotes_bind _ _ (sqrt r));
      [now apply (apply_unary_ok Root) | auto using integer_power_ok, sqrt_lt_R0].
  - rewrite Q2R_int. now apply integer_power_ok.
Qed.

Lemma pi_form_ok : denotes (pi_form shapes) PI.
Proof.
  eapply denotes_as; [apply apply_unary_ok; [apply scalar_ok | simpl; rewrite Q2R_int; lra] |].
  rewrite (angle_at_ok Acos (-1) _ eq_refl). unfold Q2R. simpl. lra.
Qed.

Lemma denotes_multiple k found r :
  denotes found r -> denotes (option_map (multiple k) found) (Q2R k * r).
Proof. destruct found; [intros value; now apply denotes_some, multiple_ok, value | easy]. Qed.

Lemma plain_unary_ok f a r :
  stands_for a r -> unary_domain f r -> denotes (plain_unary shapes f a) (unary_value f r).
Proof.
  intros value domain. apply denotes_or_else; [| now apply apply_unary_ok].
  destruct as_constant eqn:fixed; [| easy]. apply (as_constant_ok _ _ _ _ _ value) in fixed as ->.
  destruct exact_value eqn:found; [| easy]. rewrite (exact_value_ok _ _ _ domain found).
  apply denotes_some, scalar_ok.
Qed.

Lemma turned_ok quarters a r :
  stands_for a r -> denotes (turned shapes quarters a) (sin (r + IZR quarters * (PI / 2))).
Proof.
  intros value. apply (denotes_bind _ _ _ _ pi_form_ok). intros pi is_pi.
  destruct find as [[k ?]|]; [| easy].
  destruct (Qred _) as [turns []]; try easy.
  pose proof (add_multiple_ok _ _ _ (- turns # 2) _ _ _ value is_pi) as rest.
  set (s := r + _ * PI) in rest.
  replace (r + _) with (s + IZR (turns + quarters) * (PI / 2))
    by (unfold s, Q2R; cbn [Qnum Qden]; rewrite plus_IZR, opp_IZR; field).
  rewrite sin_turned. destruct (_ mod 4)%Z as [| [[] | [] |] |]; try easy;
    (eapply denotes_as; [now apply denotes_multiple, (plain_unary_ok _ _ _ rest) |]);
    rewrite Q2R_int; cbn [unary_value elementary_value]; clearbody s.
  - now rewrite Rmult_0_l, Rplus_0_r, Rmult_1_l.
  - replace (s + _) with (PI / 2 + s + PI) by field. rewrite neg_sin, <- cos_sin. ring.
  - replace (s + _) with (s + PI) by field. rewrite neg_sin. ring.
  - now rewrite !Rmult_1_l, Rplus_comm, <- cos_sin.
Qed.

Lemma log_of_fraction_ok a r : stands_for a r -> 0 < r -> denotes (log_of_fraction shapes a) (ln r).
Proof.
  intros value positive. unfold log_of_fraction. destruct as_constant as [c|] eqn:fixed; [| easy].
  apply (as_constant_ok _ _ _ _ _ value) in fixed as ->. destruct Qle_bool; [easy |].
  assert (inverse : Q2R (/ c) = / Q2R c) by now apply Q2R_inverse, Rgt_not_eq.
  eapply denotes_as; [apply denotes_multiple, plain_unary_ok; [apply scalar_ok |] |];
    simpl; rewrite inverse; [now apply Rinv_0_lt_compat |].
  rewrite ln_Rinv, Q2R_int by easy. ring.
Qed.

Lemma simple_unary_ok f a r :
  stands_for a r -> unary_domain f r -> denotes (simple_unary shapes f a) (unary_value f r).
Proof.
  intros value domain. apply denotes_or_else; [| now apply plain_unary_ok].
  assert (denotes (do c <- as_constant a; do k <- angle_at f c;
    times_pi shapes k) (unary_value f r)).
  { destruct as_constant eqn:fixed; [| easy]. apply (as_constant_ok _ _ _ _ _ value) in fixed as ->.
    destruct angle_at eqn:found; [apply angle_at_ok in found as -> | easy]. unfold times_pi.
    destruct Qeq_bool eqn:none; [| apply denotes_multiple, pi_form_ok].
    rewrite (Qeq_bool_real _ _ none), Q2R_int, Rmult_0_l. apply denotes_some, integer_ok. }
  destruct f as [| | | | [] | | |]; try easy; cbn [unary_value elementary_value].
  - destruct inside as [[k base]|] eqn:found; [| easy].
    apply (inside_ok _ _ _ _ _ value) in found as (s & ? & positive & ->).
    change (exp _) with (Rpower s (Q2R k)).
    apply denotes_or_else; [rewrite <- Q2R_reduced; now apply power_of_positive_ok |].
    eapply denotes_as; [apply general_power_ok, scalar_ok; eassumption |]. unfold real_power.
    now destruct Rlt_dec.
  - apply denotes_or_else; [now apply log_of_fraction_ok |].
    destruct inside as [[k exponent]|] eqn:found; [| easy].
    apply (inside_ok _ _ _ _ _ value) in found as (s & ? & _ & ->).
    destruct Qeq_bool eqn:unit; [| easy].
    rewrite (Qeq_bool_real _ _ unit), Q2R_int, Rmult_1_l. simpl. rewrite ln_exp.
    now apply denotes_some.
  - apply (denotes_as _ _ _ (turned_ok 0 _ _ value)). f_equal. ring.
  - apply (denotes_as _ _ _ (turned_ok 1 _ _ value)). rewrite cos_sin. f_equal. ring.
Qed.

End Soundness.
