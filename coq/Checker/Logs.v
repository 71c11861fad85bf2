(** The rule [logs]: where their bases are positive, two products of powers compare as their
    logarithms do. *)

From Rkz.Checker Require Export Algebra Case Intern Restate.

(** A power of a polynomial, or of its exponential. *)
Record factor := Factor { raised_to : Q; exponential : bool; argument : coefficient }.

Record products := Products { is_above : bool; larger : list factor; smaller : list factor }.

Section Search.
Variables (t : tape Q) (usable : list node).
(** Says that no solution meets these facts. *)
Variable excluded : list (fact Q) -> bool.

Fixpoint polynomial_for (c : coefficient) : option form :=
  match c with
  | Rational c => Some (scalar c)
  | Node n => if among usable n then Some (single n) else None
  | Plus a b => do a <- polynomial_for a; do b <- polynomial_for b; Some (add_multiple a 1 b)
  | Times a b => do a <- polynomial_for a; do b <- polynomial_for b; product_for t a b
  | Squared a => do a <- polynomial_for a; unary_for t (Power 2) a
  end.

Definition has_positive_base (f : factor) :=
  exponential f |||
  if_found (polynomial_for (argument f)) (fun e =>
  if_found (fact_for t false (opposite e)) (fun degenerate => excluded [degenerate])).

Definition base_and_logarithm (f : factor) :=
  do e <- polynomial_for (argument f);
  if exponential f then do base <- unary_for t (Elementary Exp) e; Some (base, e)
  else do logarithm <- unary_for t (Elementary Log) e; Some (e, logarithm).

Fixpoint sum_and_product (sum product : form) (factors : list factor) :=
  match factors with
  | [] => Some (sum, product)
  | f :: rest =>
      do (base, logarithm) <- base_and_logarithm f;
      do raised <- power_for t base (raised_to f);
      do product <- product_for t product raised;
      sum_and_product (add_multiple sum (raised_to f) logarithm) product rest
  end.

Definition compares (c : products) :=
  let side := sum_and_product (scalar 0) (scalar 1) in
  all has_positive_base (larger c) &&& all has_positive_base (smaller c) &&&
  if_found (side (larger c)) (fun a =>
  if_found (side (smaller c)) (fun b =>
  if_found (fact_for t (is_above c) (difference (fst a) (fst b))) (fun of_sums =>
  if_found (fact_for t (is_above c) (difference (snd a) (snd b))) (fun of_products =>
  excluded [of_sums; of_products] &&& excluded [negated of_sums; negated of_products])))).

End Search.

(** Every solution meets one of the [refuted] lists of facts about the extended tape. *)
Definition by_logs (p : problem Q) (c : products) (added : tape Q) refuted :=
  let usable := map fst (nodes (live p)) in
  let excluded more := any (all (fun f => any (same_fact f) (more ++ facts p))) refuted in
  let is_old a := all (fun n => a <? n)%positive (map fst added) in
  all is_old (usable ++ map subject (facts p)) &&&
  compares (added ++ nodes p) usable excluded c.

Section Soundness.
Context {here : site}.
Notation t := the_tape.
Notation v := the_values.
Variables (usable : list node) (excluded : list (fact Q) -> bool).
Hypothesis usable_ok : forall n, In n usable -> valued t v n.
Hypothesis excluded_ok : forall fs, excluded fs = true -> ~ Forall (true_of t v) fs.

Lemma polynomial_for_ok c : denotes (polynomial_for t usable c) (evaluate v (expand c)).
Proof.
  induction c; cbn [polynomial_for expand]; rewrite ?of_node_ok, ?plus_ok, ?times_ok;
    repeat (eapply denotes_bind; [eassumption | intros ? ?]).
  - apply denotes_some, scalar_ok.
  - destruct among eqn:listed; [now apply denotes_some, single_ok, usable_ok, among_ok | easy].
  - eapply denotes_some, represents_as; [now apply add_multiple_ok; eauto | rewrite Q2R_int; ring].
  - now apply product_for_ok.
  - eapply denotes_as; [now apply unary_for_ok; eauto | simpl; ring].
Qed.

Lemma base_and_logarithm_ok f base logarithm : has_positive_base t usable excluded f = true ->
  base_and_logarithm t usable f = Some (base, logarithm) ->
  exists l, stands_for logarithm l /\ stands_for base (exp l).
Proof.
  unfold has_positive_base, base_and_logarithm.
  destruct polynomial_for as [e|] eqn:value; [apply polynomial_for_ok in value | easy].
  set (r := evaluate _ _) in value.
  destruct exponential, unary_for eqn:found; try easy; intros passed [= <- <-].
  - exists r. split; [easy | now apply (unary_for_ok (Elementary Exp) e)].
  - cbn [if_found] in passed.
    apply if_found_ok in passed as (degenerate & stated & never%excluded_ok).
    apply (fact_for_ok _ _ _ _ (opposite_ok _ _ _ _ value)) in stated as [? meaning].
    assert (0 < r).
    { apply Rnot_le_lt. intros ?. apply never, Forall_cons; [split |]; try easy.
      apply meaning. simpl. lra. }
    exists (ln r). rewrite exp_ln by easy.
    split; [now apply (unary_for_ok (Elementary Log) e) | easy].
Qed.

Lemma sum_and_product_ok factors total : all (has_positive_base t usable excluded) factors = true ->
  forall sum product s, stands_for sum s -> stands_for product (exp s) ->
  sum_and_product t usable sum product factors = Some total ->
  exists s, stands_for (fst total) s /\ stands_for (snd total) (exp s).
Proof.
  induction factors as [| f rest IH]; cbn [all sum_and_product].
  { intros _ sum product s ? ? [= <-]. eauto. }
  intros [positive others]%both sum product s is_sum is_product.
  destruct base_and_logarithm as [[base logarithm]|] eqn:found; [| easy].
  apply (base_and_logarithm_ok _ _ _ positive) in found as (l & ? & is_base).
  destruct power_for eqn:raised; [apply (power_for_ok _ _ _ is_base (exp_pos _)) in raised | easy].
  destruct product_for eqn:next; [apply (product_for_ok _ _ _ _ is_product raised) in next | easy].
  apply (IH others _ _ (s + Q2R (raised_to f) * l)); [now apply add_multiple_ok |].
  unfold Rpower in next. now rewrite ln_exp, <- exp_plus in next.
Qed.

Lemma compares_sound c : compares t usable excluded c <> true.
Proof.
  intros [[left right]%both (a & A & (b & B & passed)%if_found_ok)%if_found_ok]%both.
  apply if_found_ok in passed
    as (f & F & (g & G & [holding%excluded_ok failing%excluded_ok]%both)%if_found_ok).
  assert (one : stands_for (scalar 1) (exp 0)) by (rewrite exp_0; apply integer_ok).
  apply (sum_and_product_ok _ _ left _ _ _ (integer_ok _ _ 0) one) in A as (r & ? & ?).
  apply (sum_and_product_ok _ _ right _ _ _ (integer_ok _ _ 0) one) in B as (s & ? & ?).
  apply (fact_for_ok _ _ (r - s)) in F as [? F]; [| now apply difference_ok].
  apply (fact_for_ok _ _ (exp r - exp s)) in G as [? G]; [| now apply difference_ok].
  assert (holds v f <-> holds v g).
  { rewrite F, G. generalize (exp_increasing r s) (exp_increasing s r).
    destruct (Rtotal_order r s) as [| [-> |]], is_above; simpl; lra. }
  destruct (holds_dec v f); [apply holding | apply failing]; repeat apply Forall_cons; try easy;
    split; rewrite ?negated_ok; tauto || easy.
Qed.

End Soundness.

Lemma more_nodes x v t added : ordered (added ++ t) = true -> computes x v t ->
  exists w, computes x w (added ++ t) /\ forall a, valued t v a ->
    all (fun n => a <? n)%positive (map fst added) = true -> valued (added ++ t) w a /\ w a = v a.
Proof.
  intros order computed. induction added as [| [n o] earlier IH]; [now exists v |].
  destruct IH as (u & before & old).
  { apply andb_prop in order as [_ order]. fold (earlier ++ t) in order.
    destruct (earlier ++ t) as [| [m o'] rest]; [easy |]. simpl in *. split_tests.
    now rewrite (proj2 (Pos.ltb_lt _ _) (Pos.lt_succ_diag_r m)), !andb_true_iff. }
  destruct (one_more_node x u _ _ _ order before) as (w & ? & same & kept).
  exists w. split; [easy |]. intros a has_value [?%Pos.ltb_lt [? <-]%(old _ has_value)]%both.
  split; [now apply kept | now apply same].
Qed.

Theorem logs_sound p b c added refuted : ordered (added ++ nodes p) = true ->
  by_logs p c added refuted = true -> all_refuted (added ++ nodes p) b refuted -> unsolvable p b.
Proof.
  intros order [below passed]%both never x v inside solved.
  destruct (more_nodes x v _ _ order (solution_computes _ _ _ solved)) as (w & computed & kept).
  pose proof (all_ok _ _ below) as old. cbv beta in old.
  revert passed.
  apply (@compares_sound (Build_site _ x w order computed)); cbn [the_tape the_values].
  - intros n listed. apply kept; [| auto with datatypes].
    apply in_map_iff in listed as ([m o] & <- & listed).
    exact (live_valued _ _ _ solved _ _ listed).
  - intros more (fs & listed & covered)%any_ok true_more.
    apply (never fs x w listed inside computed).
    intros f (g & given & same)%(all_ok _ _ covered)%any_ok.
    assert (true_of (added ++ nodes p) w g) as [has_value true_fact].
    { apply in_app_or in given as [| given]; [now apply (proj1 (Forall_forall _ _) true_more) |].
      destruct (solution_facts _ _ _ solved _ given) as [has_value ?].
      destruct (kept _ has_value) as [? equal]; [auto using in_map with datatypes |].
      split; [easy | unfold holds; now rewrite equal]. }
    split; [| exact (same_fact_ok _ _ _ same true_fact)].
    unfold same_fact in same. split_tests. now rewrite (proj1 (Pos.eqb_eq (subject f) (subject g))).
Qed.
