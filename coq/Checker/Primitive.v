(** Faster arithmetic, on the machine's doubles and 63-bit integers. A theorem that uses it also
    rests on the axioms that specify them, so only [rkz export --primitive] does. *)

From Interval Require Import Float_full Primitive_ops Specific_ops Specific_bigint.
From Rkz.Checker Require Import Arithmetic Rounded.

Module DoubleIntervals := FloatIntervalFull PrimitiveFloat.
Module Doubles := OfIntervals DoubleIntervals.

Definition doubles : arithmetic :=
  let bits := PrimitiveFloat.PtoP 53 in
  Doubles.rounded bits (fun f => integer_of (PrimitiveFloat.toF f)) _ (Doubles.quotient_holds bits).

Module BigFloats := SpecificFloat BigIntRadix2.
Module BigIntervals := FloatIntervalFull BigFloats.
Module Big := OfIntervals BigIntervals.

Definition machine_words (bits : positive) : arithmetic :=
  let bits := BigFloats.PtoP bits in
  Big.rounded bits (fun f => integer_of (BigFloats.toF f)) _ (Big.quotient_holds bits).
