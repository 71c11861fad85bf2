(** Trees, and the theorem that a tree which is accepted leaves no solution. *)

From Rkz.Checker Require Export Range Linear Face Algebra.

Inductive leaf :=
| Range
| Linear (cleared : option Q) (multipliers : list Q) (anchors : list anchor)
| Algebra (terms : list term).

Inductive tree :=
| Leaf (rule : leaf)
| Split (variable : nat) (at_value : Q) (lower upper : tree)
| Face (ends : fixed_ends) (rest : tree).

(** The rules for one problem, in one arithmetic. The problem's constants are enclosed once. *)
Record rules := { closes : box -> leaf -> bool; monotone : box -> fixed_ends -> bool }.

Definition rules_in (exact : problem Q) (arith : arithmetic) : rules :=
  let p := enclose exact in
  let core := live exact in
  let enclosed_core := enclose core in {|
    closes b rule :=
      match narrowed p (enclose_box b) (nodes p), rule with
      | None, _ => true
      | Some r, Range => false
      | Some r, Linear weaker multipliers anchors =>
          by_linear core enclosed_core (ranges_of_live (nodes core) r) weaker multipliers anchors
      | Some r, Algebra terms => algebra core (ranges_of_live (nodes core) r) terms
      end;
    monotone := face p;
  |}.

Lemma closes_sound p arith b rule : closes (rules_in p arith) b rule = true -> unsolvable p b.
Proof.
  intros test x v inside%enclose_box_ok solved. cbn [closes rules_in] in test.
  destruct (range_sound _ _ _ _ inside solved) as (r & found & enclosed). rewrite found in test.
  apply live_solution in solved.
  destruct rule; [easy | eapply linear_sound | eapply algebra_sound]; eassumption.
Qed.

Fixpoint walk (ladder : list rules) (b : box) (t : tree) : bool :=
  match t with
  | Leaf rule => any (fun rules => closes rules b rule) ladder
  | Split i c lower upper =>
      walk ladder (with_side b i (fst (side_of b i), Some c)) lower &&&
      walk ladder (with_side b i (Some c, snd (side_of b i))) upper
  | Face ends rest =>
      any (fun rules => monotone rules b ends) ladder &&&
      match face_of b ends with Some smaller => walk ladder smaller rest | None => false end
  end.

(** Each step is tried in each arithmetic of the [ladder], which should start with the fastest. *)
Definition replay (ladder : list arithmetic) (p : problem Q) (b : box) (t : tree) :=
  ordered (nodes p) &&& walk (map (rules_in p) ladder) b t.

Theorem replay_sound ladder p b t : replay ladder p b t = true -> unsolvable p b.
Proof.
  intros [order walked]%both. revert b walked.
  induction t as [rule | i c lower IHlower upper IHupper | ends rest IH]; cbn [walk]; intros b.
  - intros (rules & (arith & <- & _)%in_map_iff & test)%any_ok. now apply closes_sound in test.
  - intros [below%IHlower above%IHupper]%both x v inside. destruct (inside i).
    destruct (Rle_dec (x i) (Q2R c)); [apply below | apply above];
      apply in_box_with_side; try easy; split; simpl; auto; lra.
  - intros [(rules & (arith & <- & _)%in_map_iff & test)%any_ok next]%both.
    destruct face_of as [smaller|] eqn:found; [| easy].
    exact (face_sound _ _ _ _ order found test (IH _ next)).
Qed.
