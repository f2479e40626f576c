(
  folder=$(mktemp -d) && trap 'rm -r "$folder"' EXIT && cp "$1" "$folder/whole" || exit
  cd "$folder" && export LC_ALL=C || exit
  sed '/^(. The claim ends here/q' whole > Claim.v; last=$(grep -c '' Claim.v)
  sed '1,/^(. The claim ends here/d' whole > Rest.v
  assumptions() {
    echo "Require Claim $1. Definition it := $2. Print Assumptions it." > It.v
    coqc -w none It.v > list
    coqchk -silent -o -bytecode-compiler yes -norec "$1" -norec It >> list 2>&1 ||
      { cat list >&2; exit 1; }
    sort list
  }
  ( set -e
    barred='Checking|bypass_check|(^|[^a-z])Module|Require|Load|Declare'
    count=$(sed '/^Module Proofs[.]$/d' Rest.v | grep -acE "$barred" || true)
    [ "$count" = 0 ] || { echo "The proofs use one of $barred"; exit 1; }
    coqc -w none Claim.v; coqc -w none -ri Claim Rest.v > /dev/null
    assumptions Claim 'Claim.usual' > allowed
    assumptions Rest '(Claim.usual, Rest.proof : Claim.claim)' > used
    diff allowed used
  ) > log 2>&1
  [ $? = 0 ] && echo "Proved: the claim that ends on line $last of $1" && exit
  tail -n 20 log | tr -cd '[:print:]\n' | sed 's/^/> /'; echo; echo 'NOT proved'; exit 1
)
