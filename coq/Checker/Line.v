(** Goes through the lines of a statement, with what is known of one point. *)

From Rkz.Checker Require Export Box Expression.

(** What is asked of a statement at the point. *)
Inductive question :=
(** It holds there, and its ranges lie in this box. *)
| Holds (domain : box)
(** Its ranges and assumptions are met there too. *)
| Attained
| Fails.

Section Search.
Variables (shapes : table) (impossible : list atom -> bool).
Notation find_value := (find_value shapes impossible).
Notation find_test := (find_test shapes impossible).
Notation proves := (proves shapes impossible).
Notation learn := (learn shapes).

(** The test that [x] is within one end of its range, and whether that is within the box's end. *)
Definition find_end names known (upper : bool) (x : form) (e : range_end) (limit : option Q) :=
  let inside strictly a b := if upper then exceeds strictly b a else exceeds strictly a b in
  let finite strictly e :=
    do a <- find_value names known e;
    Some (inside strictly x a,
          match limit with Some c => proves known (inside false a (scalar c)) | None => true end) in
  match e with
  | Infinite => Some (Atom (false, scalar 0), if limit then false else true)
  | Closed e => finite false e
  | Open e => finite true e
  end.

Fixpoint holds_along names known (path : list condition) (c : condition) : bool :=
  match find_test names known (hd c path), path with
  | Some t, [] => proves known t
  | Some t, _ :: rest => holds_along names (learn t known) rest c
  | None, _ => false
  end.

Fixpoint fails_along names known (path : list condition) (c : condition) : bool :=
  match find_test names known (hd c path), path with
  | Some t, [] => refutes shapes impossible known t
  | Some t, _ :: rest => proves known t &&& fails_along names known rest c
  | None, _ => false
  end.

(** [i] variables have been declared. *)
Fixpoint answers (q : question) (i : nat) names known (s : statement) : bool :=
  match s with
  | Define e rest | Equate e rest =>
      if_found (find_value names known e) (fun a => answers q i (a :: names) known rest)
  | Declare lower upper rest =>
      let limits := match q with Holds b => side_of b i | _ => (None, None) end in
      if_found (input shapes i) (fun x =>
      if_found (find_end names known false x lower (fst limits)) (fun low =>
      if_found (find_end names known true x upper (snd limits)) (fun high =>
      let range := Both (fst low) (fst high) in
      match q with Holds _ => snd low && snd high | _ => proves known range end &&&
      answers q (S i) (x :: names) (learn range known) rest)))
  | Assume c rest =>
      if_found (find_test names known c) (fun t =>
      match q with Holds _ => true | _ =>
          proves known t end &&& answers q i names (learn t known) rest)
  | Assert path c rest =>
      match q with
      | Fails => fails_along names known path c ||| answers q i names known rest
      | _ => holds_along names known path c &&& answers q i names known rest
      end
  | Show c => match q with Fails => fails_along | _ => holds_along end names known [] c
  end.

End Search.

(** The statement at one point, whose coordinates from [i] on are still to be declared. *)
Fixpoint at_point (b : box) (x : point) (i : nat) (names : list R) (s : statement) : Prop :=
  match s with
  | Define e rest | Equate e rest => at_point b x i (value names e :: names) rest
  | Declare lower upper rest =>
      (forall a, below names lower a -> above names a upper -> on_side (side_of b i) a) /\
      (below names lower (x i) -> above names (x i) upper -> at_point b x (S i) (x i :: names) rest)
  | Assume c rest => truth names c -> at_point b x i names rest
  | Assert path c rest => along names path c /\ at_point b x i names rest
  | Show c => truth names c
  end.

Lemma every_point b s : forall i names start, in_box b start ->
  (forall x, in_box b x -> (forall j, (j < i)%nat -> x j = start j) -> at_point b x i names s) ->
  everywhere names s.
Proof.
  induction s as [e s IH | e s IH | lower upper s IH | c s IH | path c s IH | c];
    cbn [everywhere at_point]; intros i names start inside all;
    pose proof (all start inside (fun _ _ => eq_refl)) as first.
  - eauto.
  - intros a ->. eauto.
  - intros a. apply in_range_implies. intros low high.
    apply (IH (S i) _ (move start i a)); [now apply in_box_move, first |].
    intros x ? agrees. unfold move in agrees.
    assert (x i = a) as <- by now rewrite agrees, Nat.eqb_refl by auto.
    apply all; try easy. intros j earlier. rewrite agrees by auto.
    now rewrite (proj2 (Nat.eqb_neq j i)) by now apply Nat.lt_neq.
  - intros. apply (IH i _ start); auto.
  - split; [apply first |]. apply (IH i _ start); [easy |]. intros. now apply all.
  - easy.
Qed.

Section Soundness.
Context {here : site}.
Notation shapes := (table_of the_tape).
Variable impossible : list atom -> bool.
Hypothesis impossible_ok : forall known, impossible known = true -> ~ all_true known.

Section Names.
Variables (forms : list form) (names : list R).
Hypothesis names_ok : Forall2 stands_for forms names.

Definition find_value_ok := proj1 (find_ok _ _ _ impossible_ok names_ok).
Definition find_test_ok := proj2 (proj2 (find_ok _ _ _ impossible_ok names_ok)).

Lemma find_end_ok known (upper : bool) x r e limit found : all_true known -> stands_for x r ->
  find_end shapes impossible forms known upper x e limit = Some found ->
  let inside a := if upper then above names a e else below names e a in
  decides (fst found) (inside r) /\
  (snd found = true -> forall a, inside a ->
   match limit with Some c => if upper then a <= Q2R c else Q2R c <= a | None => True end).
Proof.
  intros before variable. destruct e as [| e | e]; cbn [find_end].
  1: { intros [= <-]. split; [| now destruct limit].
       exists 0. split; [apply integer_ok | destruct upper; simpl; intuition lra]. }
  all: destruct find_value as [a|] eqn:the_end; [intros [= <-] | easy].
  all: apply (find_value_ok _ _ before) in the_end; cbn [fst snd].
  all: split; [destruct upper; (eapply decides_as; [apply exceeds_ok; eassumption | easy]) |].
  all: destruct limit as [c|]; [| easy]; pose proof (scalar_ok the_tape the_values c).
  all: destruct upper; intros passed;
    (eapply (proves_ok _ impossible_ok _ _ _ before) in passed; [| apply exceeds_ok; eassumption]).
  all: simpl in *; intros; lra.
Qed.

Lemma holds_along_ok path c : forall known, all_true known ->
  holds_along shapes impossible forms known path c = true -> along names path c.
Proof.
  induction path as [| first rest IH]; intros known before; cbn [holds_along hd along];
    (destruct find_test eqn:found; [| easy]); apply (find_test_ok _ _ before) in found.
  - now apply proves_ok.
  - eauto using learn_ok.
Qed.

Lemma fails_along_ok path c known : all_true known ->
  fails_along shapes impossible forms known path c = true -> ~ along names path c.
Proof.
  intros before. induction path as [| first rest IH]; cbn [fails_along hd along];
    (destruct find_test eqn:found; [| easy]); apply (find_test_ok _ _ before) in found.
  - now apply refutes_ok.
  - intros [taken%(proves_ok _ impossible_ok _ _ _ before found) fails%IH]%both. tauto.
Qed.

End Names.

Definition answer (q : question) (i : nat) (names : list R) (s : statement) : Prop :=
  match q with
  | Holds b => at_point b the_point i names s
  | Attained => somewhere names s
  | Fails => ~ everywhere names s
  end.

Theorem answers_sound q s : forall i forms names known,
  Forall2 stands_for forms names -> all_true known ->
  answers shapes impossible q i forms known s = true -> answer q i names s.
Proof.
  induction s as [e s IH | e s IH | lower upper s IH | c s IH | path c s IH | c];
    intros i forms names known named before; cbn [answers].
  1, 2: intros (a & found%(find_value_ok _ _ named _ _ before) & next)%if_found_ok;
    apply (IH _ _ (value names e :: names)) in next; auto; destruct q; simpl in *; eauto.
  - intros (x & variable%input_ok & (low & first & (high & second & [range next]%both)%if_found_ok)
      %if_found_ok)%if_found_ok.
    apply (find_end_ok _ _ named _ _ _ _ _ _ _ before variable) in first as [first low_limit].
    apply (find_end_ok _ _ named _ _ _ _ _ _ _ before variable) in second as [second high_limit].
    pose proof (both_decide _ _ _ _ first second) as decided.
    assert (rest : below names lower (the_point i) -> above names (the_point i) upper ->
      answer q (S i) (the_point i :: names) s).
    { intros. eapply IH; [| | exact next]; eauto using learn_ok. }
    destruct q; cbn [answer at_point somewhere everywhere] in *.
    2, 3: apply (proves_ok _ impossible_ok _ _ _ before decided) in range as [].
    + split_tests. split; [| easy]. split; [now apply low_limit | now apply high_limit].
    + exists (the_point i). apply in_range_and. auto.
    + intros all. specialize (all (the_point i)). rewrite in_range_implies in all. tauto.
  - intros (t & found%(find_test_ok _ _ named _ _ before) & [met next]%both)%if_found_ok.
    assert (truth names c -> answer q i names s) by eauto using learn_ok.
    destruct q; [easy | |]; apply (proves_ok _ impossible_ok _ _ _ before found) in met; simpl in *;
      tauto.
  - specialize (IH i forms names known named before). destruct q; cbn [answer at_point] in *.
    1, 2: intros [? ?]%both; split; eauto using holds_along_ok.
    intros [fails%(fails_along_ok _ _ named _ _ _ before) | ?]%either; simpl; tauto.
  - destruct q; [apply (holds_along_ok _ _ named []) ..
      | apply (fails_along_ok _ _ named [])]; easy.
Qed.

End Soundness.
