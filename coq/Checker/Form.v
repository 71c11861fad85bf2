(** Linear forms: a rational constant plus rational multiples of nodes. *)

From Rkz.Checker Require Export Tape.

(** The operations keep the nodes in rising order and drop zero coefficients, so that equal forms
    look the same. Soundness needs neither. *)
Definition form := (Q * list (Q * node))%type.

Definition scalar (c : Q) : form := (c, []).
Definition single (n : node) : form := (0, [(1, n)])%Q.
Definition as_constant (f : form) := match f with (c, []) => Some c | _ => None end.
Definition leading (f : form) : Q := match snd f with (k, _) :: _ => k | [] => 1 end.

Definition with_term (k : Q) (n : node) (terms : list (Q * node)) :=
  if Qeq_bool k 0 then terms else (Qred k, n) :: terms.

Fixpoint add_term (k : Q) (n : node) (terms : list (Q * node)) :=
  match terms with
  | [] => with_term k n []
  | (c, m) :: rest =>
      match (n ?= m)%positive with
      | Lt => with_term k n terms
      | Eq => with_term (k + c) n rest
      | Gt => (c, m) :: add_term k n rest
      end
  end.

(** [f + k * g]. *)
Definition add_multiple (f : form) (k : Q) (g : form) : form :=
  (Qred (fst f + k * fst g), fold_right (fun '(c, n) => add_term (k * c) n) (snd f) (snd g)).

Definition multiple := add_multiple (scalar 0).
Definition opposite := multiple (-1).

Fixpoint same_terms (s t : list (Q * node)) :=
  match s, t with
  | [], [] => true
  | (k, n) :: s, (c, m) :: t => (n =? m)%positive &&& Qeq_bool k c &&& same_terms s t
  | _, _ => false
  end.

Definition same (f g : form) := same_terms (snd f) (snd g) &&& Qeq_bool (fst f) (fst g).

(** A node as a form, with its [Sum] written out. *)
Fixpoint form_of (t : tape Q) (n : node) : form :=
  match t with
  | [] => single n
  | (m, o) :: rest =>
      if (m =? n)%positive then
        match o with
        | Sum c [(k, core)] =>
            let (d, terms) := form_of rest core in
            (c + k * d, map (fun '(l, a) => (k * l, a)) terms)%Q
        | Sum c terms => (c, terms)
        | _ => single n
        end
      else form_of rest n
  end.

Section Meaning.
Variables (t : tape Q) (v : values).

Definition all_valued (terms : list (Q * node)) := Forall (valued t v) (map snd terms).

(** Each node of the form has a value, and together they come to [r]. *)
Definition represents (f : form) (r : R) :=
  all_valued (snd f) /\ Q2R (fst f) + combination (snd f) v = r.

Lemma represents_as f r s : represents f r -> r = s -> represents f s.
Proof. now intros ? <-. Qed.

Lemma scalar_ok c : represents (scalar c) (Q2R c).
Proof. split; [constructor | simpl; ring]. Qed.

Lemma integer_ok z : represents (scalar (z # 1)) (IZR z).
Proof. rewrite <- Q2R_int. apply scalar_ok. Qed.

Lemma single_ok n : valued t v n -> represents (single n) (v n).
Proof. split; [now repeat apply Forall_cons | simpl; rewrite !Q2R_int; ring]. Qed.

Lemma as_constant_ok f r c : represents f r -> as_constant f = Some c -> r = Q2R c.
Proof. destruct f as [d []]; [| easy]. intros [_ <-] [= <-]. simpl. ring. Qed.

Lemma with_term_ok k n terms : valued t v n -> all_valued terms ->
  all_valued (with_term k n terms) /\
  combination (with_term k n terms) v = Q2R k * v n + combination terms v.
Proof.
  intros. unfold with_term. destruct Qeq_bool eqn:test.
  - rewrite (Qeq_bool_real _ _ test), Q2R_int. split; [easy | ring].
  - cbn [combination]. rewrite Q2R_reduced. split; [now constructor | easy].
Qed.

Lemma add_term_ok k n terms : valued t v n -> all_valued terms ->
  all_valued (add_term k n terms) /\
  combination (add_term k n terms) v = Q2R k * v n + combination terms v.
Proof.
  intros here. induction terms as [| [c m] rest IH]; [now apply with_term_ok |].
  intros all. pose proof (Forall_inv all) as first. pose proof (Forall_inv_tail all) as others.
  cbn [add_term]. destruct (Pos.compare_spec n m) as [-> | |]; [| now apply with_term_ok |].
  - destruct (with_term_ok (k + c) m rest here others) as [? ->].
    rewrite Q2R_plus. split; [easy | simpl; ring].
  - destruct (IH others) as [? sum]. split; [now constructor | simpl; rewrite sum; ring].
Qed.

Lemma add_multiple_ok f k g r s :
  represents f r -> represents g s -> represents (add_multiple f k g) (r + Q2R k * s).
Proof.
  intros [first <-] [second <-]. unfold represents, add_multiple. cbn [fst snd].
  rewrite Q2R_reduced, Q2R_plus, Q2R_mult.
  induction (snd g) as [| [c n] rest IH]; [split; [easy | simpl; ring] |].
  destruct (IH (Forall_inv_tail second)) as [others sum]. cbn [fold_right combination].
  destruct (add_term_ok (k * c) n _ (Forall_inv second) others) as [? ->].
  rewrite Q2R_mult. split; [easy | lra].
Qed.

Lemma multiple_ok k f r : represents f r -> represents (multiple k f) (Q2R k * r).
Proof. intros. eapply represents_as; [eauto using add_multiple_ok, integer_ok | ring]. Qed.

Lemma opposite_ok f r : represents f r -> represents (opposite f) (- r).
Proof. intros. eapply represents_as; [now apply multiple_ok; eauto | rewrite Q2R_int; ring]. Qed.

Lemma same_ok f g r : same f g = true -> represents f r -> represents g r.
Proof.
  destruct f as [c s], g as [d u]. unfold represents, all_valued, same. cbn [fst snd].
  intros [terms ->%Qeq_bool_real]%both.
  enough (map snd s = map snd u /\ combination s v = combination u v) as [-> ->] by easy.
  revert u terms. induction s as [| [k n] s IH]; intros [| [l m] u]; try easy. simpl.
  now intros [[->%Pos.eqb_eq ->%Qeq_bool_real]%both [-> ->]%IH]%both.
Qed.

Lemma same_value f g r s : same f g = true -> represents f r -> represents g s -> r = s.
Proof. now intros equal [_ <-]%(same_ok _ _ _ equal) [_ <-]. Qed.

Lemma form_of_ok x part : ordered t = true -> computes x v t -> incl part t ->
  forall n r, represents (form_of part n) r -> valued t v n /\ v n = r.
Proof.
  intros order computed.
  assert (itself : forall n r, represents (single n) r -> valued t v n /\ v n = r).
  { intros n r [?%Forall_inv <-]. simpl. rewrite !Q2R_int. split; [easy | ring]. }
  induction part as [| [m o] rest IH]; [easy |]. intros [listed included]%incl_cons_inv n r.
  cbn [form_of]. destruct (Pos.eqb_spec m n) as [-> |]; [| now apply IH].
  destruct o as [| c terms | | |]; try apply itself.
  assert (as_written : represents (c, terms) r -> valued t v n /\ v n = r).
  { intros [all <-]. split; [| exact (computed _ _ listed)].
    now apply (valued_by _ _ _ _ order listed), Forall_forall. }
  destruct terms as [| [k core] []]; try easy. specialize (IH included core).
  destruct form_of as [d inner]. intros [all <-]. unfold all_valued in all. cbn [fst snd] in *.
  destruct (IH (Q2R d + combination inner v)) as [? value].
  - split; [| easy]. rewrite map_map in all. erewrite map_ext in all; [exact all | now intros []].
  - apply as_written. split; [now repeat apply Forall_cons |]. simpl.
    rewrite value, Q2R_plus, Q2R_mult.
    clear. induction inner as [| []]; simpl; rewrite ?Q2R_mult; lra.
Qed.

Lemma form_of_complete x part : computes x v t -> incl part t ->
  forall n, valued t v n -> represents (form_of part n) (v n).
Proof.
  intros computed. induction part as [| [m o] rest IH]; [intros; now apply single_ok |].
  intros [listed included]%incl_cons_inv n has_value. cbn [form_of].
  destruct (Pos.eqb_spec m n) as [-> |]; [| now apply IH].
  destruct o as [| c terms | | |]; try now apply single_ok.
  rewrite (computed _ _ listed). destruct has_value as [_ needed].
  specialize (fun a => needed _ a listed).
  assert (represents (c, terms) (Q2R c + combination terms v))
    by now split; [apply Forall_forall |].
  destruct terms as [| [k core] []]; try easy.
  destruct (IH included core) as [all value]; [simpl in *; auto |].
  destruct form_of as [d inner]. unfold represents, all_valued in *. cbn [fst snd] in *. split.
  - rewrite map_map. erewrite map_ext; [exact all | now intros []].
  - simpl. rewrite <- value, Q2R_plus, Q2R_mult. clear.
    induction inner as [| []]; simpl; rewrite ?Q2R_mult; lra.
Qed.

End Meaning.
