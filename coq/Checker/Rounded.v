(** Arithmetic with ends that are floating-point numbers, from Coq Interval. *)

From Interval Require Import Xreal Basic Interval Float_full Specific_ops Specific_stdz.
From Rkz.Checker Require Import Arithmetic.

Definition integer_of {radix} (f : float radix) : Z :=
  match f with
  | Basic.Float negative m e =>
      if e <=? 4096 then Z.shiftl (if negative then Zneg m else Zpos m) e else 0
  | _ => 0
  end%Z.

Module OfIntervals (I : IntervalOps).
Section Precision.
Variable bits : I.precision.
(** Reads a float that is an integer. Soundness does not depend on it. *)
Variable integer : I.F.type -> Z.

Definition holds (a : R) (A : I.type) := contains (I.convert A) (Xreal a).

(** Coq Interval answers an undefined operation with an interval that holds everything. *)
Lemma undefined_holds A a : contains (I.convert A) Xnan -> holds a A.
Proof. unfold holds. now destruct I.convert. Qed.

Lemma div_holds a b A B : holds a A -> holds b B -> holds (a / b) (I.div bits A B).
Proof.
  intros first second. generalize (I.div_correct bits _ _ _ _ first second).
  simpl. unfold Xdiv'. destruct is_zero; auto using undefined_holds.
Qed.

Definition quotient (q : Q) :=
  match Qden q with
  | 1%positive => I.fromZ bits (Qnum q)
  | d => I.div bits (I.fromZ bits (Qnum q)) (I.fromZ bits (Zpos d))
  end.

Lemma quotient_holds q : holds (Q2R q) (quotient q).
Proof.
  unfold quotient, Q2R. destruct (Qden q); try (apply div_holds; apply I.fromZ_correct).
  rewrite Rinv_1, Rmult_1_r. apply I.fromZ_correct.
Qed.

Definition lower A := if I.lower_bounded A then Some (I.singleton (I.lower A)) else None.

Lemma lower_holds A L : lower A = Some L -> exists l, holds l L /\ forall a, holds a A -> l <= a.
Proof.
  unfold lower. destruct I.lower_bounded eqn:bounded; [intros [= <-] | easy].
  apply I.lower_bounded_correct in bounded as [real shape].
  eexists. split; [apply I.singleton_correct |]. intros a inside. unfold holds in inside.
  rewrite shape, real in inside by (exists a; exact inside). apply inside.
Qed.

(** Coq Interval's sine and cosine are sharp only within a turn of zero. *)
Definition turns (A : I.type) : Z :=
  let turn := I.mul bits (I.fromZ bits 2) (I.pi bits) in
  integer (I.lower (I.nearbyint rnd_NE (I.div bits A turn))).

Definition unwound (A : I.type) :=
  if I.subset A (I.join (I.fromZ bits (-3)) (I.fromZ bits 3)) then A
  else I.sub bits A (I.mul bits (I.fromZ bits (2 * turns A)) (I.pi bits)).

Lemma unwound_holds a A :
  holds a A -> exists b, holds b (unwound A) /\ sin b = sin a /\ cos b = cos a.
Proof.
  intros inside. unfold unwound. destruct I.subset; [eauto |]. generalize (turns A). intros k.
  exists (a - IZR (2 * k) * PI). split.
  - apply (I.sub_correct _ _ _ (Xreal _) (Xreal _) inside).
    apply (I.mul_correct _ _ _ (Xreal _) (Xreal _)); [apply I.fromZ_correct | apply I.pi_correct].
  - assert (half : sin (IZR k * PI) = 0) by (apply sin_eq_0_1; eauto).
    rewrite mult_IZR, Rmult_assoc, sin_minus, cos_minus, sin_2a, cos_2a_sin, half. split; ring.
Qed.

Definition transcendental f A :=
  match f with
  | Exp => I.exp bits A
  | Log => I.ln bits A
  | Sin => I.sin bits (unwound A)
  | Cos => I.cos bits (unwound A)
  | Atan => I.atan bits A
  end.

Lemma transcendental_holds f a A :
  elementary_domain f a -> holds a A -> holds (elementary_value f a) (transcendental f A).
Proof.
  intros _ inside. destruct (unwound_holds _ _ inside) as (b & near & sine & cosine).
  destruct f; cbn [elementary_value transcendental].
  - exact (I.exp_correct bits _ _ inside).
  - generalize (I.ln_correct bits _ _ inside). simpl. unfold Xln'.
    destruct is_positive; auto using undefined_holds.
  - rewrite <- sine. exact (I.sin_correct bits _ _ near).
  - rewrite <- cosine. exact (I.cos_correct bits _ _ near).
  - exact (I.atan_correct bits _ _ inside).
Qed.

(** A kind of number may have a faster way to enclose a rational than [quotient]. *)
Variable rational : Q -> I.type.
Hypothesis rational_holds : forall q, holds (Q2R q) (rational q).

#[refine] Instance rounded : arithmetic := {|
  interval := I.type;
  member := holds;
  whole := I.whole;
  of_Q := rational;
  pi_range := I.pi bits;
  neg := I.neg;
  add := I.add bits;
  mul := I.mul bits;
  recip := I.invnz bits;
  root := I.sqrt bits;
  absolute := I.abs;
  power A n := I.power_int bits A (Zpos n);
  elementary_range := transcendental;
  hull := I.join;
  meet := I.meet;
  upward := I.upper_extent;
  lower_end := lower;
  is_empty := I.is_empty;
  is_nonneg A := match I.sign_large A with Xgt | Xeq => true | _ => false end;
  is_pos A := match I.sign_strict A with Xgt => true | _ => false end;
  of_Q_ok := rational_holds;
  elementary_ok := transcendental_holds;
  lower_end_ok := lower_holds;
|}.
Proof.
  - abstract (intros A a b c ? ? ?; now apply (contains_connected (I.convert A) a c)).
  - exact I.whole_correct.
  - exact (I.pi_correct bits).
  - exact (fun a A => I.neg_correct A (Xreal a)).
  - exact (fun a b A B => I.add_correct bits A B (Xreal a) (Xreal b)).
  - exact (fun a b A B => I.mul_correct bits A B (Xreal a) (Xreal b)).
  - abstract (intros a A nonzero inside;
      assert (other : Xreal a <> Xreal 0) by congruence;
      generalize (I.invnz_correct bits _ _ other inside);
      simpl; unfold Xinv'; destruct is_zero; auto using undefined_holds).
  - exact (fun a A _ => I.sqrt_correct bits A (Xreal a)).
  - exact (fun a A => I.abs_correct A (Xreal a)).
  - exact (fun a A n => I.power_int_correct bits (Zpos n) A (Xreal a)).
  - exact (fun a A B inside => I.join_correct A B (Xreal a) (or_introl inside)).
  - exact (fun a A B inside => I.join_correct A B (Xreal a) (or_intror inside)).
  - exact (fun a A B => I.meet_correct A B (Xreal a)).
  - exact (fun a b A => I.upper_extent_correct A b a).
  - abstract (intros a A inside; apply not_true_is_false; exact (I.is_empty_correct _ _ inside)).
  - abstract (intros a A; generalize (I.sign_large_correct A); destruct I.sign_large; try easy;
      intros sign _ inside%sign; [injection inside; lra | apply inside]).
  - abstract (intros a A; generalize (I.sign_strict_correct A); destruct I.sign_strict; try easy;
      intros sign _ inside%sign; apply inside).
Defined.

End Precision.
End OfIntervals.

(** Floats whose mantissa and exponent are Coq's own integers. They need no axiom. *)
Module Floats := SpecificFloat StdZRadix2.
Module Intervals := FloatIntervalFull Floats.
Module Standard := OfIntervals Intervals.

Definition float_to_Q (f : Floats.type) : Q :=
  match f with
  | Fnan => 0
  | Float m (Zneg e) => m # 2 ^ e
  | Float m e => inject_Z (m * 2 ^ e)
  end.

Lemma float_to_Q_ok m e : Floats.toX (Float m e) = Xreal (Q2R (float_to_Q (Float m e))).
Proof.
  unfold Floats.toX, Floats.toF, float_to_Q, Q2R.
  destruct m, e; cbn -[Z.pow_pos Pos.pow Z.mul IZR]; f_equal;
    rewrite ?Pos2Z.inj_pow_pos, ?Z.mul_0_l, ?Z.mul_1_r; unfold StdZRadix2.MtoP; lra.
Qed.

Fixpoint binary_logarithm (d : positive) : option Z :=
  match d with
  | 1 => Some 0%Z
  | d~0 => option_map Z.succ (binary_logarithm d)
  | _ => None
  end%positive.

Lemma binary_logarithm_ok d e : binary_logarithm d = Some e -> (0 <= e /\ Zpos d = 2 ^ e)%Z.
Proof.
  revert e. induction d as [| d IH |]; simpl; intros e; [easy | | now intros [= <-]].
  destruct binary_logarithm as [e'|]; [intros [= <-] | easy].
  destruct (IH _ eq_refl) as [? power]. rewrite Z.pow_succ_r, <- power; auto with zarith.
Qed.

(** Most ends of boxes are dyadic. They need no division, and keep their short mantissas. *)
Definition dyadic_or_quotient bits (q : Q) : Intervals.type :=
  match binary_logarithm (Qden q) with
  | Some e => let f := Float (Qnum q) (- e)%Z in Float.Ibnd f f
  | None => Standard.quotient bits q
  end.

Lemma dyadic_or_quotient_ok bits q : Standard.holds (Q2R q) (dyadic_or_quotient bits q).
Proof.
  unfold dyadic_or_quotient.
  destruct binary_logarithm as [e|] eqn:found; [| apply Standard.quotient_holds].
  apply binary_logarithm_ok in found as [? denominator]. destruct q as [n d].
  change (contains (Interval.Ibnd (Floats.toX (Float n (- e)%Z)) (Floats.toX (Float n (- e)%Z)))
    (Xreal (Q2R (n # d)))).
  rewrite float_to_Q_ok. replace (float_to_Q _) with (n # d); [simpl; lra |].
  simpl in denominator. destruct e; [| | easy]; simpl.
  - injection denominator as ->. now rewrite Z.mul_1_r.
  - rewrite <- Pos2Z.inj_pow in denominator. congruence.
Qed.

Definition rounded (bits : positive) : arithmetic :=
  let bits := Floats.PtoP bits in
  Standard.rounded bits (fun f => integer_of (Floats.toF f)) _ (dyadic_or_quotient_ok bits).
