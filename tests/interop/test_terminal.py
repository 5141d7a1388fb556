"""The tools in a real terminal, and their completions in real shells."""
import shutil
import time

from support import PROJECT, Case

SHELLS = {
    "bash": ("bash --norc", "for file in \"$PROJECT\"/completions/bash/*; do . \"$file\"; done"),
    "zsh": ("zsh -f", "fpath=($PROJECT/completions/zsh $fpath); autoload compinit; compinit -u -D"),
    "fish": ("fish --no-config", "for file in $PROJECT/completions/fish/*; source $file; end"),
}


class Terminal(Case):
    def tmux(self, arguments, **variables):
        return self.sh(f"tmux -S socket -f /dev/null {arguments}", PROJECT=PROJECT, HOME=self.folder, **variables)

    def start(self, shell="bash --norc"):
        shutil.copy(PROJECT / "man/examples/cars.dbf", self.folder)
        self.tmux(f"new-session -d -x 150 -y 60 {shell}")
        self.addCleanup(self.tmux, "kill-server")

    def type(self, text):
        self.tmux('send-keys -l "$TEXT"', TEXT=text)

    def wait_for(self, text):
        for _ in range(300):
            screen = self.tmux("capture-pane -p")
            if text in screen:
                return screen
            time.sleep(0.1)
        self.fail(f"{text!r} did not appear in:\n{screen}")

    def test_a_filter_shows_an_aligned_table(self):
        self.start()
        self.type("dbsort -k PRICE cars.dbf\n")
        self.wait_for("MODEL     PRICE  SOLD        RUNS\n------  -------  ----------  -----\nBeetle   720.50  2003-07-30  true\n")

    def test_a_wide_table_fits_the_window_and_says_what_it_left_out(self):
        names = ",".join(f"FIELD{number}" for number in range(40))
        (self.folder / "t.csv").write_text(f'NOTE,{names}\n"{"長い memo" * 90}\nend",{",".join(["1234567"] * 40)}\n')
        self.start()
        self.type("clear; dbcat t.csv\n")
        # The memo at its narrowest and 15 numbers take 147 of the 150 columns.
        lines = self.wait_for("(25 more fields; --to record shows all)").splitlines()
        self.assertEqual(lines[2].split("  "), ["長い memo長い …"] + ["1234567"] * 15)
        self.type("clear; dbcat t.csv --to record\n")
        self.wait_for("FIELD39  1234567")

    def test_long_output_is_paged_and_short_output_is_not(self):
        self.sh("seq 1000 300000 | dbcat --no-header -o many.dbf")
        self.start()
        self.type("export PAGER='sed s/^/paged:/'; dbcat cars.dbf; dbtab --rows 1..70 many.dbf | tail -n 1\n")
        self.assertNotIn("\npaged:", self.wait_for("\n1069\n"))
        self.type("dbtab --rows 1..70 many.dbf\n")
        self.wait_for("paged:1069\n")
        self.type("PAGER=no-such-pager dbtab --rows 1..80 many.dbf\n")
        self.wait_for("\n1079\n")
        self.type("clear; unset PAGER LESS; dbcat many.dbf; echo status $?\n")
        self.wait_for("  1056\n:")
        self.type("q")
        self.wait_for("status 0")

    def test_an_interrupt_leaves_the_terminal_to_the_pager(self):
        self.sh("seq 300000 | dbcat --no-header -o many.dbf")
        self.start()
        self.type("clear; unset PAGER LESS; dbtab many.dbf\n")
        self.wait_for("\n59\n:")
        self.tmux("send-keys C-c")
        time.sleep(0.3)
        self.type(" ")
        self.assertNotIn("bash-", self.wait_for("\n118\n:"))

    def test_control_characters_never_arrive_raw(self):
        (self.folder / "t.jsonl").write_text('{"X": "a\\u001b[2Jb\\u009bc"}\n')
        self.start()
        self.type("dbcat t.jsonl; dbtab t.jsonl; dbtab --to csv t.jsonl; echo $((6 * 7))\n")
        self.assertEqual(self.wait_for("\n42\n").count(r"a\x1B[2Jb\x9Bc"), 3)

    def test_with_no_arguments_each_tool_shows_its_usage(self):
        self.start()
        for tool in sorted(path.stem for path in (PROJECT / "src/bin").iterdir()):
            self.type(f"clear; {tool}; echo {tool} ended with $?\n")
            self.assertIn(f"usage: {tool} ", self.wait_for(f"{tool} ended with 2"))

    def test_one_tool_of_a_pipeline_shows_progress_and_then_clears_it(self):
        self.sh("seq 200000 | dbcat --no-header -o many.dbf")
        self.start()
        self.tmux("pipe-pane 'cat > shown'")
        slowly = "{ head -c 400000 many.dbf; sleep 2; tail -c +400001 many.dbf; }"
        self.type(f"{slowly} | dbcat | dbsort -o out.dbf; echo $((6 * 7))\n")
        self.assertNotIn("records read", self.wait_for("\n42\n"))
        shown = (self.folder / "shown").read_text()
        self.assertEqual(("dbcat: records read" in shown) + ("dbsort: records read" in shown), 1, shown)

    def completes(self, shell):
        command, setup = SHELLS[shell]
        self.start(command)
        self.type(f"{setup}; echo load''ed\n")
        self.wait_for("loaded\n")
        cases = {"dbsort --uni": "--unique", "dbsort cars.dbf -k PR": "-k PRICE", "dbtab --to rec": "--to record", "dbfield ren": "rename"}
        (self.folder / "t.csv").write_text("Town,Size\nVic,4\n")
        cases |= {"dbsort t.csv -k Size,To": "Size,Town", "dbcat --encoding utf": "utf-8", "dbstat --stats sum,std": "sum,stddev"}
        if shell != "bash":  # which shows a completion only its own command
            cases["dbcat t.csv | dbsort -k Si"] = "-k Size"
        for typed, completed in cases.items():
            self.type(f"{typed}\t")
            self.wait_for(completed)
            self.tmux("send-keys C-u")

    def test_bash_completes_options_fields_and_verbs(self):
        self.completes("bash")

    def test_zsh_completes_options_fields_and_verbs(self):
        self.completes("zsh")

    def test_fish_completes_options_fields_and_verbs(self):
        self.completes("fish")
