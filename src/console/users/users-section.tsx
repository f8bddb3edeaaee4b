import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { UserPage } from './user-page.js';
import { UsersPage } from './users-page.js';

export function UsersSection(): ReactNode {
  return (
    <Routes>
      <Route path=":id/*" element={<UserPage />} />
      <Route index element={<UsersPage />} />
    </Routes>
  );
}
