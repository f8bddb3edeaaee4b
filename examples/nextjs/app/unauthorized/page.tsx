import Link from 'next/link';

export default function UnauthorizedPage() {
  return (
    <div className="card narrow">
      <h1>Not allowed</h1>
      <p>Your account does not have access to that page. An administrator can change that.</p>
      <Link className="button" href="/">
        Back to the front page
      </Link>
    </div>
  );
}
