(** For the rule [linear]: a linear function of a node's operands that bounds it on one side. *)

From Rkz.Checker Require Export Affine.

Inductive anchor := At (position : Z) | Slope (given : Q) | NoPlane.

Section Planes.
Context {arith : arithmetic}.

(** With [above], the plane is at least the value; otherwise at most. *)
Definition bounds (above : bool) (plane : affine) (v : values) (value : R) :=
  exists e, takes plane v e /\ signed above (e - value).

Lemma bounds_one above C K a v value c k : c ∈ C -> k ∈ K ->
  signed above (c + k * v a - value) -> bounds above (C, [(K, a)]) v value.
Proof.
  exists (c + k * v a). split; [| easy]. exists c. split; [easy |].
  apply (weighs_one _ _ _ k); [easy | ring].
Qed.

Lemma bounds_two above C K L a b v value c k l : c ∈ C -> k ∈ K -> l ∈ L ->
  signed above (c + k * v a + l * v b - value) -> bounds above (C, [(K, a); (L, b)]) v value.
Proof.
  exists (c + k * v a + l * v b). split; [| easy]. exists c. split; [easy |].
  apply (weighs_two _ _ _ _ _ k l); [easy | easy | ring].
Qed.

(** The two ends of a bounded range. *)
Definition ends (A : interval) := do L <- lower_end A; do H <- upper_end A; Some (L, H).

Lemma ends_ok A E a : ends A = Some E -> a ∈ A -> exists l h, l ∈ fst E /\ h ∈ snd E /\ l <= a <= h.
Proof.
  unfold ends. destruct (lower_end A) eqn:lower, (upper_end A) eqn:upper; try easy.
  intros [= <-] inside.
  destruct (lower_end_ok _ _ lower) as (l & ? & ?), (upper_end_ok _ _ upper) as (h & ? & ?).
  exists l, h. auto.
Qed.

Definition anchor_point (t : anchor) (E : interval * interval) :=
  some_point
    match t with
    | At 0 => fst E
    | At 1024 | Slope _ | NoPlane => snd E
    | At t => add (fst E) (mul (sub (snd E) (fst E)) (of_Q (t # 1024)))
    end.

(** About [rise / run]. Any slope is sound where the offset is then fitted to it. *)
Definition any_slope (rise run : interval) :=
  if is_nonzero run then some_point (mul rise (recip run)) else zero.

Lemma any_slope_ok rise run : exists s, s ∈ any_slope rise run.
Proof. unfold any_slope. destruct is_nonzero; eauto using some_point_ok, zero_ok. Qed.

Definition given_slope (least : Q) (t : anchor) :=
  match t with
  | Slope s => if Qle_bool least s && Qle_bool s 1 then Some (of_Q s) else None
  | _ => None
  end.

Lemma given_slope_ok least t K :
  given_slope (inject_Z least) t = Some K -> exists s, s ∈ K /\ IZR least <= s <= 1.
Proof.
  destruct t as [| s |]; try easy. simpl. destruct andb eqn:test; [intros [= <-] | easy].
  apply andb_prop in test as [low%Qle_bool_iff%Qle_Rle high%Qle_bool_iff%Qle_Rle].
  exists (Q2R s). split; [apply of_Q_ok |]. unfold Q2R in *. simpl in *. lra.
Qed.

Lemma some_end_is_higher g l a h : l <= a <= h -> 0 <= g * (l - a) \/ 0 <= g * (h - a).
Proof. destruct (Rle_dec 0 g); [right | left]; nra. Qed.

End Planes.
