(** The operations of a tape: their values, where they are defined, and their ranges. *)

From Rkz.Checker Require Export Derived.

Inductive unary :=
| Power (n : positive)
| Reciprocal
| Root
| Abs
| Elementary (f : elementary)
| Asin
| Acos
| Fraction (p q : positive).

Inductive binary := Product | Norm | Max.

Definition unary_value (f : unary) (a : R) : R :=
  match f with
  | Power n => a ^ Pos.to_nat n
  | Reciprocal => / a
  | Root => sqrt a
  | Abs => Rabs a
  | Elementary f => elementary_value f a
  | Asin => arcsine a
  | Acos => PI / 2 - arcsine a
  | Fraction p q => real_power a (Q2R (Zpos p # q))
  end.

(** Coq's functions are total. This says where their values mean something. *)
Definition unary_domain (f : unary) (a : R) : Prop :=
  match f with
  | Reciprocal => a <> 0
  | Root | Fraction _ _ => 0 <= a
  | Asin | Acos => -1 <= a <= 1
  | Elementary f => elementary_domain f a
  | _ => True
  end.

Definition binary_value (f : binary) (a b : R) : R :=
  match f with Product => a * b | Norm => sqrt (a ^ 2 + b ^ 2) | Max => Rmax a b end.

Section Ranges.
Context {arith : arithmetic}.

Definition unary_range (f : unary) (A : interval) :=
  match f with
  | Power n => power A n
  | Reciprocal => recip A
  | Root => root A
  | Abs => absolute A
  | Elementary Log => log_range A
  | Elementary Sin => sine_range A
  | Elementary f => elementary_range f A
  | Asin => arcsine_range A
  | Acos => meet (sub half_pi (arcsine_range A)) (upward zero)
  | Fraction p q => real_power_range A (Zpos p # q)
  end.

Definition binary_range (f : binary) (A B : interval) :=
  match f with Product => mul A B | Norm => norm A B | Max => maximum A B end.

Definition defined_on (f : unary) (A : interval) : bool :=
  match f with
  | Reciprocal => is_nonzero A
  | Root | Fraction _ _ => is_nonneg A
  | Elementary Log => is_pos A
  | Asin | Acos => is_nonneg (sub one (absolute A))
  | _ => true
  end.

Lemma unary_range_ok f a A : unary_domain f a -> a ∈ A -> unary_value f a ∈ unary_range f A.
Proof.
  destruct f as [| | | | f | | |]; cbn [unary_domain unary_value unary_range]; intros domain inside;
    auto with enclosure.
  - destruct f; auto using elementary_ok; [now apply log_range_ok | now apply sine_range_ok].
  - apply meet_ok, (upward_ok 0); auto with enclosure.
    rewrite arcsine_is_asin by easy. generalize (asin_bound a). lra.
Qed.

Lemma binary_range_ok f a b A B : a ∈ A -> b ∈ B -> binary_value f a b ∈ binary_range f A B.
Proof. destruct f; cbn [binary_value binary_range]; auto with enclosure. Qed.

Lemma defined_on_ok f a A : defined_on f A = true -> a ∈ A -> unary_domain f a.
Proof.
  intros test inside. assert (1 - Rabs a ∈ sub one (absolute A)) by auto with enclosure.
  destruct f as [| | | | [] | | |]; simpl in *; signs; try easy; split_Rabs; lra.
Qed.

End Ranges.

#[export] Hint Resolve unary_range_ok binary_range_ok : enclosure.
