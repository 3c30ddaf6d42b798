import { session } from "../api/client";
import { autoSignInProblem, sessionEnded, signIn } from "../api/session";
import { Button } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { Problem } from "../ui/Problem";
import { OutageBanner } from "./Banner";
import { navigate, pagedAlertId } from "./router";
import { Brand } from "./TopBar";

async function submit(entries: Entries) {
  autoSignInProblem.value = null;
  await signIn({ name: entries.text("name"), password: entries.raw("password") });
  if (session.value?.role === "patrol" && !pagedAlertId.value) navigate("/patrol");
}

export function SignIn() {
  return (
    <main class="sign-in">
      {sessionEnded.value && (
        <OutageBanner title="Signed out">
          The station has ended this session. This screen is not keeping watch until you sign in.
        </OutageBanner>
      )}
      <div class="card">
        <Brand />
        <h1>Sign in to keep watch</h1>
        <Form label="Sign in" class="stacked" onSubmit={submit}>
          <Field label="Name" name="name" autocomplete="username" autocapitalize="none" required />
          <Field
            label="Password"
            name="password"
            type="password"
            autocomplete="current-password"
            required
          />
          <Button type="submit" look="primary">
            Sign in
          </Button>
          <Problem text={autoSignInProblem.value} />
        </Form>
        <p class="hint">
          No account? An administrator can add one here, or at the station with{" "}
          <code>spanwatch user add</code>.
        </p>
      </div>
    </main>
  );
}
