(** The syntax of claims, and its meaning. An exported theorem is written in plain arithmetic, and
    Coq sees by unfolding that it is the meaning of a [statement]. So nothing here has to be read
    to know what a theorem says. *)

From Rkz.Checker Require Import Derived.

Definition ite (P : Prop) (a b : R) : R := if ClassicalDedekindReals.sig_not_dec P then a else b.

Inductive relation := Le | Lt | Ge | Gt | Eq | Ne.
Inductive builtin := Sqrt | Magnitude | Of (f : elementary) | Arcsin | Arccos | Sinh | Cosh | Tanh.

Inductive expression :=
| Name (number : nat)
| Integer (z : Z)
| Decimal (q : Q)
| Pi
| Neg (a : expression)
| Inv (a : expression)
| Add (a b : expression)
| Sub (a b : expression)
| Mul (a b : expression)
| Div (a b : expression)
| Pow (a : expression) (n : nat)
| RealPow (a b : expression)
| Call (f : builtin) (a : expression)
| Least (a b : expression)
| Greatest (a b : expression)
| Length (coordinates : vector)
| Ite (test : condition) (yes no : expression)
with vector :=
| Two (a b : expression)
| More (first : vector) (last : expression)
with condition :=
| Always
| Never
| Compare (a : expression) (r : relation) (b : expression)
| Not (c : condition)
| And (c d : condition)
| Or (c d : condition).

Scheme expression_rule := Induction for expression Sort Prop
with vector_rule := Induction for vector Sort Prop
with condition_rule := Induction for condition Sort Prop.
Combined Scheme syntax_induction from expression_rule, vector_rule, condition_rule.

Definition Tan a := Div (Call (Of Sin) a) (Call (Of Cos) a).

Definition Atan2 y x :=
  let positive a := Compare a Gt (Integer 0) in
  let turned axis := Sub (Div axis (Integer 2)) (Call (Of Atan) (Div x y)) in
  Ite (positive x) (Call (Of Atan) (Div y x))
    (Ite (positive y) (turned Pi) (Ite (Compare y Lt (Integer 0)) (turned (Neg Pi)) Pi)).

Definition builtin_value (f : builtin) : R -> R :=
  match f with
  | Sqrt => sqrt
  | Magnitude => Rabs
  | Of f => elementary_value f
  | Arcsin => asin
  | Arccos => acos
  | Sinh => sinh
  | Cosh => cosh
  | Tanh => tanh
  end.

Definition related (r : relation) (a b : R) : Prop :=
  match r with
  | Le => a <= b | Lt => a < b | Ge => a >= b | Gt => a > b | Eq => a = b | Ne => a <> b
  end.

(** [names] holds the values of the names, the latest first. *)
Fixpoint value (names : list R) (e : expression) : R :=
  match e with
  | Name number => nth number names 0
  | Integer z => IZR z
  | Decimal q => Q2R q
  | Pi => PI
  | Neg a => - value names a
  | Inv a => / value names a
  | Add a b => value names a + value names b
  | Sub a b => value names a - value names b
  | Mul a b => value names a * value names b
  | Div a b => value names a / value names b
  | Pow a n => value names a ^ n
  | RealPow a b => real_power (value names a) (value names b)
  | Call f a => builtin_value f (value names a)
  | Least a b => Rmin (value names a) (value names b)
  | Greatest a b => Rmax (value names a) (value names b)
  | Length coordinates => sqrt (squares names coordinates)
  | Ite test yes no => ite (truth names test) (value names yes) (value names no)
  end
with squares (names : list R) (coordinates : vector) : R :=
  match coordinates with
  | Two a b => value names a ^ 2 + value names b ^ 2
  | More first last => squares names first + value names last ^ 2
  end
with truth (names : list R) (c : condition) : Prop :=
  match c with
  | Always => True
  | Never => False
  | Compare a r b => related r (value names a) (value names b)
  | Not c => ~ truth names c
  | And c d => truth names c /\ truth names d
  | Or c d => truth names c \/ truth names d
  end.

Inductive range_end := Infinite | Closed (e : expression) | Open (e : expression).

Inductive statement :=
| Define (e : expression) (rest : statement)
(** The same by an equation, where unfolding a [let] at each use would take too long. *)
| Equate (e : expression) (rest : statement)
| Declare (lower upper : range_end) (rest : statement)
| Assume (c : condition) (rest : statement)
(** The condition holds wherever those of the path do. *)
| Assert (path : list condition) (c : condition) (rest : statement)
| Show (c : condition).

Definition below (names : list R) (lower : range_end) (x : R) : Prop :=
  match lower with Infinite => True | Closed e => value names e <= x | Open e =>
      value names e < x end.

Definition above (names : list R) (x : R) (upper : range_end) : Prop :=
  match upper with Infinite => True | Closed e => x <= value names e | Open e =>
      x < value names e end.

(** Joins the range of [x] to what follows, with no word about an infinite end. *)
Definition in_range (join : Prop -> Prop -> Prop) names lower x upper (rest : Prop) : Prop :=
  match lower, upper with
  | Infinite, Infinite => rest
  | _, Infinite => join (below names lower x) rest
  | Infinite, _ => join (above names x upper) rest
  | _, _ => join (below names lower x /\ above names x upper) rest
  end.

Fixpoint along (names : list R) (path : list condition) (c : condition) : Prop :=
  match path with [] => truth names c | first :: rest =>
      truth names first -> along names rest c end.

(** The statement holds at every point that meets its ranges and assumptions. *)
Fixpoint everywhere (names : list R) (s : statement) : Prop :=
  match s with
  | Define e rest => everywhere (value names e :: names) rest
  | Equate e rest => forall a, a = value names e -> everywhere (a :: names) rest
  | Declare lower upper rest =>
      forall x, in_range (fun P Q => P -> Q) names lower x upper (everywhere (x :: names) rest)
  | Assume c rest => truth names c -> everywhere names rest
  | Assert path c rest => along names path c /\ everywhere names rest
  | Show c => truth names c
  end.

(** Some point meets the ranges and the assumptions, and the statement holds there. *)
Fixpoint somewhere (names : list R) (s : statement) : Prop :=
  match s with
  | Define e rest => somewhere (value names e :: names) rest
  | Equate e rest => exists a, a = value names e /\ somewhere (a :: names) rest
  | Declare lower upper rest =>
      exists x, in_range and names lower x upper (somewhere (x :: names) rest)
  | Assume c rest => truth names c /\ somewhere names rest
  | Assert path c rest => along names path c /\ somewhere names rest
  | Show c => truth names c
  end.

Lemma in_range_implies names lower x upper rest :
  in_range (fun P Q => P -> Q) names lower x upper rest <->
  (below names lower x -> above names x upper -> rest).
Proof. destruct lower, upper; simpl; tauto. Qed.

Lemma in_range_and names lower x upper rest :
  in_range and names lower x upper rest <-> below names lower x /\ above names x upper /\ rest.
Proof. destruct lower, upper; simpl; tauto. Qed.

(** When a theorem is compared with a statement, it is the statement that must unfold. *)
#[global] Strategy expand
  [everywhere somewhere along in_range below above value squares truth related builtin_value
   elementary_value nth].
