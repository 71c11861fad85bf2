(** Finds a node's operation, and sees whether it is a quotient. *)

From Rkz.Checker Require Export Tape.

Definition op_at (t : tape Q) (n : node) :=
  option_map snd (find (fun entry => (fst entry =? n)%positive) t).

Lemma op_at_ok t n o : op_at t n = Some o -> In (n, o) t.
Proof.
  unfold op_at. destruct find as [[m o']|] eqn:found; [intros [= <-] | easy].
  now apply find_some in found as [? <-%Pos.eqb_eq].
Qed.

(** The numerator and the divisor of a product with a reciprocal. *)
Definition as_quotient (t : tape Q) (n : node) : option (node * node) :=
  match op_at t n with
  | Some (Binary Product a b) =>
      match op_at t b, op_at t a with
      | Some (Unary Reciprocal d), _ => Some (a, d)
      | _, Some (Unary Reciprocal d) => Some (b, d)
      | _, _ => None
      end
  | _ => None
  end.

Lemma as_quotient_ok x v t n a d : computes x v t -> all_defined v t ->
  as_quotient t n = Some (a, d) -> v d <> 0 /\ v n = v a / v d.
Proof.
  intros computed defined. unfold as_quotient.
  destruct (op_at t n) as [[| | | [] p q |]|] eqn:product; try easy.
  apply op_at_ok, computed in product as ->. intros found.
  assert (p = a /\ op_at t q = Some (Unary Reciprocal d) \/
          q = a /\ op_at t p = Some (Unary Reciprocal d)) as [[-> inverse] | [-> inverse]].
  { destruct (op_at t q) as [[| | [] ? | |]|]; try (injection found as <- <-; auto; fail);
      destruct (op_at t p) as [[| | [] ? | |]|]; try discriminate; injection found as <- <-; auto. }
  all: apply op_at_ok in inverse; split; [exact (defined _ _ inverse) |].
  all: simpl; rewrite (computed _ _ inverse); simpl; lra.
Qed.

(** The node as [offset + scale * inner]. *)
Definition as_multiple (t : tape Q) (n : node) : Q * Q * node :=
  match op_at t n with Some (Sum c [(s, inner)]) => (c, s, inner) | _ => (0, 1, n)%Q end.

Lemma as_multiple_ok x v t n : computes x v t ->
  let '(c, s, inner) := as_multiple t n in v n = Q2R c + Q2R s * v inner.
Proof.
  intros computed. assert (v n = Q2R 0 + Q2R 1 * v n) by (unfold Q2R; simpl; lra).
  unfold as_multiple. destruct op_at as [[| c [| [s inner] []] | | |]|] eqn:found; try easy.
  apply op_at_ok, computed in found as ->. simpl. lra.
Qed.
