(** The reduction from R^n to the upper half-plane, at any scale. *)

From Coq Require Import Lra Psatz.
From Rkz.Paper Require Export Space.

Definition norm (x y : R) : R := sqrt (x ^ 2 + y ^ 2).

Definition plane (x y : R) : point := fun i => match i with O => x | _ => y end.

Lemma norm_nonneg x y : 0 <= norm x y.
Proof. apply sqrt_pos. Qed.

Lemma norm_squared x y : norm x y ^ 2 = x ^ 2 + y ^ 2.
Proof. apply pow2_sqrt. nra. Qed.

Lemma norm_bounds x y : - norm x y <= x <= norm x y /\ y <= norm x y.
Proof. generalize (norm_nonneg x y) (norm_squared x y). nra. Qed.

Lemma norm_scaled s x y x' y' : 0 <= s -> x' = s * x -> y' = s * y -> norm x' y' = s * norm x y.
Proof.
  intros Hs -> ->. apply sqrt_of_square.
  - apply Rmult_le_pos; auto using norm_nonneg.
  - rewrite (Rpow_mult_distr s (norm x y)), norm_squared. ring.
Qed.

(** With o = (0, 0), b = (-u, 0) and q = (u, 0), the upper half-plane has points p and b' with
    r = |p - o|, moved = |p - b|, outer = |b' - o| and gap = |b' - q|, at most [served] apart. *)
Definition drawn (u r moved outer gap served : R) : Prop :=
  exists px py cx cy,
    0 <= py /\ 0 <= cy /\
    norm px py = r /\ norm (px + u) py = moved /\
    norm cx cy = outer /\ norm (cx - u) cy = gap /\
    norm (px - cx) (py - cy) <= served.

Lemma drawn_scaled s u r moved outer gap served :
  0 <= s -> drawn u r moved outer gap served ->
  drawn (s * u) (s * r) (s * moved) (s * outer) (s * gap) (s * served).
Proof.
  intros Hs (px & py & cx & cy & Hpy & Hcy & <- & <- & <- & <- & Served).
  exists (s * px), (s * py), (s * cx), (s * cy).
  repeat split; try (apply norm_scaled; lra); try now apply Rmult_le_pos.
  rewrite (norm_scaled s (px - cx) (py - cy)) by lra.
  now apply Rmult_le_compat_l.
Qed.

(** [px] and [cx] are the parts of p and b' along the axis. The quadratic form is that of their
    parts at right angles to it, whose lengths become [py] and [cy]. *)
Lemma drawn_from_form u r moved outer gap served px cx :
  0 <= r -> 0 <= moved -> 0 <= outer -> 0 <= gap -> 0 <= served ->
  moved ^ 2 = r ^ 2 + 2 * px * u + u ^ 2 ->
  gap ^ 2 = outer ^ 2 - 2 * cx * u + u ^ 2 ->
  (forall a b,
     0 <= a ^ 2 * (r ^ 2 - px ^ 2)
          - 2 * a * b * ((r ^ 2 + outer ^ 2 - served ^ 2) / 2 - px * cx)
          + b ^ 2 * (outer ^ 2 - cx ^ 2)) ->
  drawn u r moved outer gap served.
Proof.
  intros Hr Hmoved Houter Hgap Hserved Moved Gap Form.
  assert (Py : sqrt (r ^ 2 - px ^ 2) ^ 2 = r ^ 2 - px ^ 2).
  { apply pow2_sqrt. specialize (Form 1 0). lra. }
  assert (Cy : sqrt (outer ^ 2 - cx ^ 2) ^ 2 = outer ^ 2 - cx ^ 2).
  { apply pow2_sqrt. specialize (Form 0 1). lra. }
  rewrite <- Py, <- Cy in Form. apply cross_term_le in Form; try apply sqrt_pos.
  exists px, (sqrt (r ^ 2 - px ^ 2)), cx, (sqrt (outer ^ 2 - cx ^ 2)).
  repeat split; try apply sqrt_pos; try (apply sqrt_of_square; lra).
  apply le_of_squares; trivial. rewrite norm_squared. lra.
Qed.

Theorem half_plane n o b b' p :
  0 < distance n b o ->
  drawn (distance n b o) (distance n p o) (distance n p b)
        (distance n b' o) (distance n b' (mirror o b)) (distance n p b').
Proof.
  intros Apart.
  (* The inner products of p - o and of b' - o with o - b. *)
  set (P := (distance n p b ^ 2 - distance n p o ^ 2 - distance n b o ^ 2) / 2).
  set (C := (distance n b' o ^ 2 + distance n b o ^ 2 - distance n b' (mirror o b) ^ 2) / 2).
  assert (Gram : forall x y z,
    0 <= x ^ 2 * distance n p o ^ 2 + y ^ 2 * distance n b' o ^ 2 + z ^ 2 * distance n b o ^ 2
         - x * y * (distance n p o ^ 2 + distance n b' o ^ 2 - distance n p b' ^ 2)
         + 2 * x * z * P - 2 * y * z * C).
  { intros x y z.
    replace (_ - 2 * y * z * C)
      with (sum n (fun i => (x * (p i - o i) - y * (b' i - o i) + z * (o i - b i)) ^ 2)).
    - apply sum_squares_nonneg.
    - subst P C. by_coordinates n. }
  apply drawn_from_form with (px := P / distance n b o) (cx := C / distance n b o);
    try apply distance_nonneg; try (subst P C; field; lra).
  intros x y.
  eapply Rle_trans; [apply (Gram x y ((y * C - x * P) / distance n b o ^ 2))|].
  right. field. lra.
Qed.
