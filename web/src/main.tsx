import { render } from "preact";

render(<h1>Spanwatch</h1>, document.body);
